// What worker threads can be asked to do. A stage's operations are known once its file is loaded.
import '../stages/linear-map.js';
import '../stages/prepare/bunched-mode.js';
import '../stages/prepare/sampling.js';
import '../stages/set.js';

export { passSegments } from '../formats/sdds/segments.js';
export { analyseFile } from './statistics.js';
