// Ocelot's .npz: a zip of NumPy arrays, with coordinates relative to a reference electron.
import type { BeamPage } from '../../beam/beam.js';
import { LIGHT_SPEED, T } from '../../beam/particles.js';
import { ELECTRON, isSameSpecies } from '../../beam/species.js';
import { dataError, listed, SddsBeamError } from '../../errors.js';
import { bytesOf, type Chunks } from '../../io/bytes.js';
import { isNumpyArchive } from '../../io/compression-kind.js';
import { OutputBuffer } from '../../io/output-buffer.js';
import { packRows } from '../../wasm/rows.js';
import { LIMITS } from '../../limits.js';
import { BATCH_ROWS } from '../../sdds/model.js';
import { type BeamFormat, USUAL_CAPABILITIES } from '../format.js';
import { type RawPage, stretches, toBetaGamma, toForwardMomenta } from '../raw/batch.js';
import { cartesianBatches, centroidOf, referenceOf, scaled } from '../raw/cartesian.js';
import { NpyArray, npyHeader } from './array.js';
import { openZip } from './zip.js';

const MEMBERS = ['rparticles.npy', 'q_array.npy', 'E.npy'];

export const ocelot: BeamFormat = {
  name: 'ocelot',
  title: 'Ocelot',
  extensions: ['npz'],
  units: 'm, C, GeV, momenta relative to the reference',
  conventions:
    'Electrons. tau is c t about its mean, which goes into `s`, and the reference is `--p-central`, else `pCentral`, else the mean. Files under 4 GiB.',
  evidence: 'From its source and real files; not run',
  loading: `to load it in Ocelot:
p_array = load_particle_array("<OUT>")`,
  holds: { ...USUAL_CAPABILITIES, ids: false, pages: false },
  needsSlopes: true,
  detect: ({ head }) => isNumpyArchive(head),

  async *read({ source, keep }, { maxExpansion }) {
    const zip = await openZip(source, maxExpansion);
    const arrays = [];
    for (const name of MEMBERS) {
      if (!zip.names.includes(name)) {
        throw new SddsBeamError(
          'not-a-beam',
          `${source.name}: not an Ocelot beam: it lacks ${name} (it has ${listed(zip.names)})`,
        );
      }
      arrays.push(await NpyArray.open(keep(await zip.open(name))));
    }
    const [particles, charges, energy] = arrays;
    const total = particles.shape[1];
    if (
      particles.shape.length !== 2 ||
      particles.shape[0] !== 6 ||
      charges.shape.join() !== String(total)
    ) {
      throw dataError(
        source.name,
        `rparticles has the shape (${particles.shape.join(', ')}) and q_array (${charges.shape.join(', ')}), not (6, N) and (N)`,
      );
    }
    const gigaElectronVolts = new Float64Array(1);
    await energy.read(0, 1, 1, [gigaElectronVolts], String);
    const gamma = (1e3 * gigaElectronVolts[0]) / ELECTRON.mass;
    if (!(gamma > 1)) {
      throw dataError(
        source.name,
        `the reference energy E is ${gigaElectronVolts[0]} GeV, which is below an electron's mass`,
      );
    }
    const reference = Math.sqrt(gamma * gamma - 1);
    const path = new Float64Array(1);
    if (zip.names.includes('s.npy')) {
      await (await NpyArray.open(keep(await zip.open('s.npy')))).read(0, 1, 1, [path], String);
    }
    yield {
      species: [ELECTRON],
      hasIds: false,
      isAboutReference: true,
      pCentral: reference,
      async *rows(batch, place) {
        for await (const start of stretches(source.name, total, batch)) {
          await particles.readMatrix(1, start, batch.count, batch.coordinates, place);
          await charges.read(start, batch.count, 1, [batch.charge], place);
          batch.scale(batch.px, reference);
          batch.scale(batch.py, reference);
          batch.scale(batch.t, 1 / LIGHT_SPEED, (path[0] * gamma) / (reference * LIGHT_SPEED));
          toBetaGamma(batch.scale(batch.pz, reference, gamma), batch.count);
          toForwardMomenta(batch);
          yield;
        }
      },
    } satisfies RawPage;
  },

  async write(pages, output) {
    const { Zip, ZipPassThrough } = await import('fflate');
    const out = new OutputBuffer(output);
    const zip = new Zip((error, chunk) => {
      if (error) throw error;
      out.put(chunk);
    });
    for await (const page of pages) {
      for (const [name, chunks] of Object.entries(await membersOf(page))) {
        // A fixed date, so that the same beam gives the same bytes.
        const member = Object.assign(new ZipPassThrough(`${name}.npy`), {
          mtime: new Date(2000, 0, 1),
        });
        zip.add(member);
        for await (const chunk of chunks) {
          member.push(chunk);
          if (out.full) await out.flush();
        }
        member.push(new Uint8Array(0), true);
      }
    }
    zip.end();
    await out.finish();
  },
};

async function membersOf(page: BeamPage): Promise<Record<string, Chunks>> {
  const total = await page.particles.count();
  if (!isSameSpecies(page.species, ELECTRON)) {
    throw dataError(page.origin, `Ocelot holds electrons, not the species ${page.species.name}`);
  }
  if (total > LIMITS.ocelotParticles) {
    throw dataError(
      page.origin,
      `an Ocelot file is written with at most ${LIMITS.ocelotParticles} particles`,
    );
  }
  // Ocelot's cavities take τ as a phase, so the mean time goes into the path.
  const [reference, meanTime] = [await referenceOf(page), (await centroidOf(page))[T]];
  const gamma = Math.hypot(1, reference);
  const scalar = (value: number): Chunks => [
    npyHeader("'<f8'", '()'),
    bytesOf(Float64Array.of(value)),
  ];
  async function* rparticles(): AsyncGenerator<Uint8Array> {
    yield npyHeader("'<f8'", `(6, ${total})`, true);
    const bytes = new Uint8Array(48 * BATCH_ROWS);
    for await (const { x, px, y, py, t, pz, count } of cartesianBatches(page)) {
      for (let i = 0; i < count; i++) {
        pz[i] = (Math.sqrt(1 + px[i] * px[i] + py[i] * py[i] + pz[i] * pz[i]) - gamma) / reference;
      }
      const columns = [
        x,
        scaled(px, 1 / reference),
        y,
        scaled(py, 1 / reference),
        scaled(scaled(t, 1, -meanTime), LIGHT_SPEED),
        pz,
      ];
      packRows(
        { bytes, at: 0, stride: 48, count, little: true },
        columns.map((values, i) => [8 * i, values]),
        0,
      );
      yield bytes.subarray(0, 48 * count);
    }
  }
  async function* charges(): AsyncGenerator<Uint8Array> {
    yield npyHeader("'<f8'", `(${total},)`);
    for await (const { charge } of cartesianBatches(page)) yield bytesOf(charge);
  }
  return {
    rparticles: rparticles(),
    q_array: charges(),
    E: scalar(1e-3 * gamma * ELECTRON.mass),
    s: scalar((reference / gamma) * LIGHT_SPEED * meanTime),
  };
}
