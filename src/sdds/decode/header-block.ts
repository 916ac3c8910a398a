// Splits a header into its namelist blocks.
import { dataError, listed, nearestName, quoted, suggestion } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { parseAssignments } from '../../namelist/assignments.js';
import { placeOf, type Block } from '../../namelist/blocks.js';
import { HEADER_FIELDS, INTEGER_FIELDS, propertyOf } from '../header-fields.js';
import type { ArrayDefinition, ParameterDefinition } from '../model.js';
import { TYPES, type SddsType } from '../values.js';
import { fixedValueOf } from './ascii-cell.js';

export type Properties = Record<string, string | number | Record<string, string> | undefined>;

const DEFINITIONS = ['parameter', 'array', 'column'];

/** A block's fields under their property names. Only definitions may have unknown ones. */
export function propertiesOf(block: Block): Properties {
  const kind = block.name.toLowerCase();
  const kinds = Object.keys(HEADER_FIELDS);
  if (!kinds.includes(kind)) {
    throw dataError(placeOf(block), `unknown block &${block.name}${suggestion(kind, kinds)}`);
  }
  const known = HEADER_FIELDS[kind];
  const properties: Properties = {};
  const others: [string, string][] = [];
  for (const assignment of parseAssignments(block)) {
    const { name, values } = assignment;
    const fail = (cause: string): Error => dataError(placeOf(assignment), cause);
    if (values.length > 1) throw fail(`${name} has several values; put text with blanks in quotes`);
    const [value] = values;
    const text = value ? (value.repeat === 1 ? '' : `${value.repeat}*`) + unescaped(value.raw) : '';
    const field = name.toLowerCase();
    if (!known.includes(field)) {
      if (!DEFINITIONS.includes(kind) || nearestName(field, known)) {
        throw fail(`&${kind} has no field ${name}${suggestion(field, known)}`);
      }
      others.push([name, text]);
    } else if (INTEGER_FIELDS.has(field)) {
      if (!/^[+-]?\d{1,9}$/.test(text)) throw fail(`${name} must be whole, not ${quoted(text)}`);
      properties[propertyOf(field)] = Number(text);
    } else {
      properties[propertyOf(field)] = text;
    }
  }
  if (others.length > 0) properties.otherFields = Object.fromEntries(others);
  return properties;
}

export function definitionOf(block: Block): ParameterDefinition & ArrayDefinition {
  const { name, type: spelt, ...rest } = propertiesOf(block);
  if (typeof name !== 'string' || name === '') {
    throw dataError(placeOf(block), `&${block.name} has no name`);
  }
  const place = `${placeOf(block)}, ${block.name} ${name}`;
  if (typeof spelt !== 'string') throw dataError(place, 'it has no type');
  const type = spelt.toLowerCase().replace(/^(u?)llong$/, '$1long64') as SddsType;
  if (!Object.hasOwn(TYPES, type)) {
    const types = listed(Object.keys(TYPES));
    throw dataError(place, `unknown type ${quoted(spelt)}; the types are ${types}`);
  }
  const definition: ParameterDefinition & ArrayDefinition = { name, type, ...rest };
  const { dimensions = 1 } = definition;
  if (dimensions < 1 || dimensions > LIMITS.arrayDimensions) {
    throw dataError(place, `dimensions must be 1 to ${LIMITS.arrayDimensions}, not ${dimensions}`);
  }
  fixedValueOf(definition, place);
  return definition;
}

/** Other backslashes stay, as in the symbol `\alpha`. */
function unescaped(raw: string): string {
  return raw.replace(/\\(["\\!])|\\(0[0-3][0-7])/g, (_, plain?: string, octal?: string) =>
    octal ? String.fromCharCode(parseInt(octal, 8)) : (plain ?? ''),
  );
}
