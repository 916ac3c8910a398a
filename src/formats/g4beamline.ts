// G4beamline's BLTrackFile.
import { placeOfPage } from '../beam/beam.js';
import { pdgOf, speciesOfPdg } from '../beam/pdg.js';
import { isSameSpecies, type Species } from '../beam/species.js';
import { dataError } from '../errors.js';
import { LineCursor } from '../text/line-cursor.js';
import { numberFrom } from '../text/parse-number.js';
import { type BeamFormat, USUAL_CAPABILITIES } from './format.js';
import { kindFinder, LOST, RawBatch } from './raw/batch.js';
import { cartesianBatches, constantColumn, scaled } from './raw/cartesian.js';
import { DistinctIds } from './raw/distinct-ids.js';
import { onePage } from './raw/reference.js';
import { dataLines, fieldsOf, NumberRows, numbersOf, type TextField } from './text/number-rows.js';
import { TextWriter } from './text/writer.js';

const NAMES = 'x y z Px Py Pz t PDGid EventID TrackID ParentID Weight';

export const g4beamline: BeamFormat = {
  name: 'g4beamline',
  title: 'G4beamline',
  extensions: [],
  units: 'mm, MeV/c, ns',
  conventions:
    'BLTrackFile. Neutral particles, and the tune and reference particles, are dropped. The ID is the `EventID` where those differ. Weights are relative, and the charge is only in a first line that we wrote. An ion is a bare nucleus.',
  holds: { ...USUAL_CAPABILITIES, pages: false },
  evidence: 'From its source and real files; not run',
  flags: '`--to`; to read a mixed file, `--species`',
  hasRelativeWeights: true,
  loading: `to load it in G4beamline:
beam ascii filename=<OUT>`,
  detect: ({ lines }) =>
    lines[0]?.startsWith('#BLTrackFile') ||
    lines.some((line) => /^#\s*x\s+y\s+z\s+Px\s+Py\s+Pz\s+t\s+PDGid/.test(line)),

  async *read({ source, lines }, context) {
    const length = lines.some((line) => /^#.*\bcm\s+cm\s+cm\b/.test(line)) ? 1e-2 : 1e-3;
    const total = numberFrom(/^#BLTrackFile.*\bcharge=(\S+)/.exec(lines[0] ?? '')?.[1] ?? '') ?? 0;
    const further = Array.from(numbersOf(dataLines(lines)[0]).slice(12), (_, i) => ({
      name: String(13 + i),
    }));
    const fields = ({ x, y, z, px, py, pz, t, charge, spares }: RawBatch): TextField[] => [
      ...fieldsOf({
        x,
        y,
        z,
        Px: px,
        Py: py,
        Pz: pz,
        t,
        PDGid: spares[0],
        EventID: spares[1],
        TrackID: undefined,
        ParentID: undefined,
        Weight: charge,
      }),
      ...further,
    ];
    const [species, text, ids] = [
      [] as Species[],
      new NumberRows(new LineCursor(source)),
      new DistinctIds(),
    ];
    const kindOf = kindFinder(species, source.name, speciesOfPdg);
    const setKinds = ({ kind, charge, spares: [code, event], count }: RawBatch): void => {
      for (let row = 0; row < count; row++) {
        kind[row] = event[row] < 0 ? LOST : kindOf(code[row]);
        if (kind[row] === LOST) charge[row] = 0;
      }
    };
    const isKept = (kind: number): boolean =>
      kind >= 0 && (!context.species || isSameSpecies(species[kind], context.species));
    await text.preview(fields, (batch) => {
      setKinds(batch);
      return batch.spares[1]
        .subarray(0, batch.count)
        .every((event, row) => !isKept(batch.kind[row]) || ids.add(event));
    });
    const hasIds = ids.areDistinct;
    yield {
      species,
      hasIds,
      isInElectronVolts: true,
      chargeFactor: (sum) => Math.abs(total) / sum,
      async *rows(batch, place) {
        const events = batch.spares[1];
        for await (const _ of text.fill(batch, fields(batch))) {
          setKinds(batch);
          for (const values of [batch.x, batch.y, batch.z]) batch.scale(values, length);
          for (const values of [batch.px, batch.py, batch.pz]) batch.scale(values, 1e6);
          batch.scale(batch.t, 1e-9);
          for (let row = 0; row < batch.count; row++) if (!(events[row] > 0)) events[row] = 0;
          if (hasIds) batch.setIds(events, place);
          yield;
        }
      },
    };
  },

  write: onePage(async (page, output, _, notify) => {
    const { species } = page;
    const { code, isBare } = pdgOf(species) ?? {};
    if (!code) throw dataError(placeOfPage(page), `G4beamline has no PDGid for ${species.name}`);
    if (isBare) {
      notify(
        `${output.name}: ${species.name} is written as the PDGid ${code}, which is taken as a bare nucleus`,
      );
    }
    const [out, total] = [new TextWriter(output), await page.particles.count()];
    const [codes, ones, zeros] = [code, 1, 0].map(constantColumn);
    out.lines(
      `#BLTrackFile sdds-beam${page.charge > 0 ? ` charge=${page.charge}` : ''}`,
      `#${NAMES}`,
      '#mm mm mm MeV/c MeV/c MeV/c ns - - - - -',
    );
    // With a charge of N, the rows' charges are weights whose mean is 1.
    for await (const { x, y, px, py, pz, t, charge, id, count } of cartesianBatches({
      ...page,
      charge: total,
    })) {
      const momenta = [px, py, pz].map((values) => scaled(values, species.mass));
      await out.rows(
        [
          scaled(x, 1e3),
          scaled(y, 1e3),
          zeros,
          ...momenta,
          scaled(t, 1e9),
          codes,
          id,
          ones,
          zeros,
          charge,
        ],
        count,
      );
    }
    await out.finish();
  }),
};
