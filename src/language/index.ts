// The questions that an editor can ask about source text, for any machine. The language server and the IDE both ask
// them here. Make an `Analysis` of each version of the text, and hand it to the functions.
export { Analysis, type AnalysisOptions, type Edit, editedFile, type Position } from './analysis.ts';
export { type Completion, type Completions, completionsAt } from './completion.ts';
export { type Fix, fixesFor } from './fixes.ts';
export { formatEdits, type LineRange } from './format.ts';
export { type Highlight, highlightsOf } from './highlights.ts';
export { type Hint, hintsFor } from './hints.ts';
export { type Hover, hoverAt } from './hover.ts';
export { definitionAt, referencesAt } from './names.ts';
export { type OutlineItem, outlineOf } from './outline.ts';
export { type RenameTarget, renameEdits, renameTarget } from './rename.ts';
