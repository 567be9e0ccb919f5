"""Prints as JSON what Python's email package finds in the message on the standard input."""
import email
import email.policy
import json
import sys


def content(part):
    value = part.get_content()
    return value if isinstance(value, str) else value.hex()


message = email.message_from_bytes(sys.stdin.buffer.read(), policy=email.policy.default)
parts = list(message.walk())
defects = [defect for part in parts for holder in [part, *part.values()] for defect in holder.defects]
json.dump(
    {
        "defects": [repr(defect) for defect in defects],
        "subject": message["Subject"],
        "people": [[each.display_name, each.addr_spec] for name in ("From", "To") for each in message[name].addresses],
        "parts": [[part.get_filename(), content(part)] for part in parts if not part.is_multipart()],
    },
    sys.stdout,
)
