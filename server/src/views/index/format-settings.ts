export { formatOf, markAt, sizeText } from '../../mailbox/expandos/format-settings.ts';
