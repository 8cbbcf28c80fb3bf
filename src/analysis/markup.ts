// Users' text inside HTML, XML and CSV, where it must stay text.

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** For content and quoted attributes. Characters that XML forbids become a visible mark. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[^\t\n -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"']/g, (char) => ENTITIES[char]);
}

/**
 * Text that a spreadsheet would read as a formula gets an apostrophe in front. So does what follows a semicolon, tab
 * or line end, where a spreadsheet set to another separator starts a new cell.
 */
function csvField(field: string | number): string {
  if (typeof field === 'number') return String(field);
  const text = field.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])/g, "$1'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** As in RFC 4180. */
export function csv(rows: readonly (readonly (string | number)[])[]): string {
  return rows.map((row) => `${row.map(csvField).join(',')}\r\n`).join('');
}
