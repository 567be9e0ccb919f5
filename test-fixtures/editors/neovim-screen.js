// What a terminal would show, kept up to date from Neovim's redraw events (:help ui-linegrid).

export class Screen {
  /** Rows of `{ text, style }`. The second half of a wide character has no text. */
  cells = [];
  /** By id. Style 0 holds the default colours. */
  styles = new Map();
  /** The same without 'termguicolors', where a colour is a number up to 255. */
  terminalStyles = new Map();

  redraw(events) {
    for (const [name, ...calls] of events) {
      for (const call of calls) this.#handlers[name]?.(...call);
    }
  }

  lines() {
    return this.cells.map((row) =>
      row
        .map((cell) => cell.text)
        .join('')
        .trimEnd(),
    );
  }

  /** The colours and attributes where `text` first begins. */
  styleAt(text) {
    return { ...this.styles.get(0), ...this.styles.get(this.#cellAt(text).style) };
  }

  terminalStyleAt(text) {
    return { ...this.terminalStyles.get(this.#cellAt(text).style) };
  }

  #cellAt(text) {
    for (const row of this.cells) {
      const cell = row.find((_, column) => [...text].every((character, n) => row[column + n]?.text === character));
      if (cell) return cell;
    }
    throw new Error(`"${text}" is not on the screen:\n${this.lines().join('\n')}`);
  }

  #blank(width, height) {
    this.cells = Array.from({ length: height }, () => Array.from({ length: width }, () => ({ text: ' ', style: 0 })));
  }

  #handlers = {
    default_colors_set: (foreground, background) => this.styles.set(0, { foreground, background }),
    hl_attr_define: (id, attributes, terminalAttributes) => {
      this.styles.set(id, attributes);
      this.terminalStyles.set(id, terminalAttributes);
    },
    grid_resize: (_grid, width, height) => this.#blank(width, height),
    grid_clear: () => this.#blank(this.cells[0].length, this.cells.length),
    grid_line: (_grid, row, column, runs) => {
      let style = 0;
      for (const [text, id = style, repeat = 1] of runs) {
        style = id;
        for (let n = 0; n < repeat; n++) this.cells[row][column++] = { text, style };
      }
    },
    grid_scroll: (_grid, top, bottom, left, right, rows) => {
      const before = this.cells.map((row) => row.slice(left, right));
      for (let row = Math.max(top, top - rows); row < Math.min(bottom, bottom - rows); row++) {
        this.cells[row].splice(left, right - left, ...before[row + rows]);
      }
    },
  };
}
