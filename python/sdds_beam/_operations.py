"""The operations, as the option tables declare them. `npm run docs` writes this file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike

from ._particles import Particles
from ._picture import Picture
from ._step import Path, Step

__all__ = [
    "Beam",
    "beam_from",
    "compare",
    "convert",
    "distgen",
    "distgen_beam",
    "generate",
    "generate_beam",
    "halton_points",
    "histograms",
    "info",
    "interpolate",
    "match_beam",
    "plot",
    "prepare",
    "prepare_beam",
    "read",
    "read_beam",
    "read_table",
    "report",
    "run",
    "run_command_file",
    "run_job",
    "spectrum",
    "statistics",
]


class Beam(Particles):
    """
    Pages of particles. Each stage gives a new beam and leaves this one as it is.

    Nothing is read until a result is asked for, and errors come then.
    """

    def where(
        self,
        expression: str,
    ) -> Beam:
        """
        Keeps the particles that satisfy an expression, with their share of the charge.
        """
        return Beam(Step("where", locals()))

    def page(
        self,
        number: int,
    ) -> Beam:
        """
        Keeps one page, from 1.
        """
        return Beam(Step("page", locals()))

    def bunch(
        self,
        number: int,
    ) -> Beam:
        """
        Keeps one bunch of a train, from 0.
        """
        return Beam(Step("bunch", locals()))

    def set(
        self,
        assignments: str,
    ) -> Beam:
        """
        Assigns \"A = EXPR; B = EXPR\", all from the old values. A new name adds a column.
        """
        return Beam(Step("set", locals()))

    def drift(
        self,
        length: float | str,
    ) -> Beam:
        """
        Drifts by a length in m, or with its unit. It may be negative.
        """
        return Beam(Step("drift", locals()))

    def profile(
        self,
        table: Path,
    ) -> Beam:
        """
        Gives the bunch the current profile of a table of t and a density.
        """
        return Beam(Step("profile", locals(), "table"))

    def match(
        self,
        *,
        beta_x: float | str | None = None,
        alpha_x: float | None = None,
        emit_x: float | str | None = None,
        emit_nx: float | str | None = None,
        eta_x: float | str | None = None,
        etap_x: float | None = None,
        beta_y: float | str | None = None,
        alpha_y: float | None = None,
        emit_y: float | str | None = None,
        emit_ny: float | str | None = None,
        eta_y: float | str | None = None,
        etap_y: float | None = None,
        sigma_t: float | str | None = None,
        sigma_dp: float | None = None,
        chirp: float | str | None = None,
        p_average: float | str | None = None,
        kinetic_energy: float | str | None = None,
        twiss: Path | None = None,
        element: str | None = None,
        measure: str | None = None,
        keep_columns: bool | None = None,
    ) -> Beam:
        """
        Reshapes each bunch to other Twiss parameters, length or momentum.

        Args:
            beta_x: Horizontal beta function, without dispersion (m)
            alpha_x: Horizontal alpha
            emit_x: Horizontal geometric emittance (m)
            emit_nx: Horizontal normalized emittance (m)
            eta_x: Horizontal dispersion (m)
            etap_x: Slope of the horizontal dispersion
            beta_y: Vertical beta function, without dispersion (m)
            alpha_y: Vertical alpha
            emit_y: Vertical geometric emittance (m)
            emit_ny: Vertical normalized emittance (m)
            eta_y: Vertical dispersion (m)
            etap_y: Slope of the vertical dispersion
            sigma_t: Rms duration (s)
            sigma_dp: Rms relative momentum spread, before the chirp
            chirp: Adds this times (t - mean t) to delta (1/s)
            p_average: Mean beta*gamma; the normalized emittance is kept (or with a unit, as
                100MeV/c)
            kinetic_energy: The kinetic energy in place of the mean beta*gamma, as 2.5MeV or 6MeV/u
                (MeV)
            twiss: Take beta, alpha and dispersion from an elegant Twiss file
            element: The element whose last row to take, rather than the file's last
            measure: Take the beam's present optics from the particles that satisfy this
            keep_columns: Carry further numeric columns; the method of a beam does so by default
        """
        return Beam(Step("match", locals(), "twiss"))

    def prepare(
        self,
        *,
        p_central: float | str | None = None,
        seed: int | str | None = None,
        inhibit_seed_permutation: bool | None = None,
        n_steps: int | None = None,
        bunch_frequency: float | str | None = None,
        charge: float | str | None = None,
        input_type: str | None = None,
        n_particles_per_ring: int | None = None,
        selection_parameter: str | None = None,
        selection_string: str | None = None,
        n_tables_to_skip: int | None = None,
        track_pages_separately: bool | None = None,
        prebunched: int | None = None,
        reuse_bunch: bool | None = None,
        save_initial_coordinates: bool | None = None,
        one_random_bunch: bool | None = None,
        sample_interval: int | None = None,
        sample_fraction: float | None = None,
        p_lower: float | str | None = None,
        p_upper: float | str | None = None,
        center_transversely: bool | None = None,
        center_arrival_time: bool | None = None,
        reverse_t_sign: bool | None = None,
        n_duplicates: int | None = None,
        duplicate_stagger: float | str | Sequence[float | str | None] | None = None,
        use_bunched_mode: bool | None = None,
        fiducialization_bunch: int | None = None,
        halton_sequence: bool | None = None,
        halton_radix: int | None = None,
        optimized_halton: bool | None = None,
        kinetic_energy: float | str | None = None,
        param: Mapping[str, Any] | None = None,
        keep_columns: bool | None = None,
    ) -> Beam:
        """
        Does what &sdds_beam does.

        Args:
            p_central: Central momentum as beta*gamma; without it, the mean p of the first bunch (or
                with a unit, as 100MeV/c)
            seed: elegant's random_number_seed (0: from the clock), or any text (default 987654321)
            inhibit_seed_permutation: Take a seed's bits in their order, as with this field of
                &global_settings
            n_steps: The most steps to write; without it, every bunch once
            bunch_frequency: Step k is delayed by (k - 1)/frequency (Hz, or as 352MHz)
            charge: The charge of each bunch before cuts and duplicates, in place of the input's (C,
                or as 250pC)
            input_type: Particles or rings; without it, the columns decide (elegant, spiffe)
            n_particles_per_ring: Particles that each spiffe ring becomes
            selection_parameter: Keep the pages on which this parameter matches
            selection_string: The value to match, with the wildcards *, ? and [a-z]
            n_tables_to_skip: Pages dropped from the start of the input, before selection
            track_pages_separately: Each page is a bunch; otherwise a file's pages form one
            prebunched: Deprecated name of track_pages_separately (default -1)
            reuse_bunch: Every step uses the first bunch
            save_initial_coordinates: A reused bunch repeats its particles; otherwise each step
                samples afresh (default 1)
            one_random_bunch: Reused spiffe rings keep their angles; otherwise each step draws new
                ones
            sample_interval: Take every N-th row (default 1)
            sample_fraction: Take each row with this probability (default 1)
            p_lower: The least beta*gamma to keep, if the two limits differ (or with a unit, as
                100MeV/c)
            p_upper: The greatest beta*gamma to keep (or with a unit, as 100MeV/c)
            center_transversely: Subtract the means of x, x', y and y'
            center_arrival_time: Subtract the mean of t
            reverse_t_sign: Negate t
            n_duplicates: Copies appended to the bunch
            duplicate_stagger: The step from copy to copy in x, x', y, y', t and delta
            use_bunched_mode: Number bunches by particleID and the input's IDSlotsPerBunch
            fiducialization_bunch: The bunch that rf is phased to; negative for the whole beam
            halton_sequence: Take ring angles from a Halton sequence
            halton_radix: The prime radix of that sequence; 0 means 2
            optimized_halton: Use the modified Halton sequence for ring angles
            kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
            param: Scan a field over 1,2,5 or FROM:TO:COUNT or @FILE:COLUMN
            keep_columns: Carry the input's further numeric columns
        """
        return Beam(Step("prepare", locals()))

    def merge(
        self,
        others: Beam | Sequence[Beam] | None = None,
        *,
        tag: str | None = None,
    ) -> Beam:
        """
        Makes one page of all the pages of this beam and the others.

        Args:
            tag: Add a column with each particle's input, from 1
        """
        return Beam(Step("merge", locals()))

    def train(
        self,
        *,
        frequency: float | str | None = None,
        fill: str | None = None,
        seed: int | str | None = None,
    ) -> Beam:
        """
        Copies the bunch into rf buckets.

        Args:
            frequency: The frequency of the rf (Hz, or as 352MHz)
            fill: A list of COUNT*SPACING[*INTENSITY], or @FILE with BucketNumber and perhaps
                Intensity
            seed: A number or any text, for what is drawn at random
        """
        return Beam(Step("train", locals()))

    def resample(
        self,
        *,
        count: int | None = None,
        shot_noise: bool | None = None,
        seed: int | str | None = None,
    ) -> Beam:
        """
        Brings each page to fewer or more particles of equal weight.

        Args:
            count: Particles on each page: fewer are chosen, and more are made as a quiet beam
            shot_noise: Add the noise of the real particles to a quiet beam
            seed: A number or any text, for what is drawn at random
        """
        return Beam(Step("resample", locals()))

    def write(
        self,
        path: Path,
        *,
        to: str | None = None,
        seed: int | str | None = None,
        frequency: float | str | None = None,
        group: str | None = None,
        z0: float | str | None = None,
        slices: int | None = None,
        hist: Path | None = None,
        bins: int | None = None,
        summary: bool | None = None,
    ) -> dict[str, Any]:
        """
        Writes any format. An old file is replaced only once the new one is whole.

        Args:
            to: sdds, openpmd, openpmd-pic, impactx, opal, opal-emitted, genesis4, genesis4-slices,
                ocelot, npy, gdf, xsuite, tfs, madx, madx-ptc, pyorbit, tracewin, g4beamline, cst,
                bmad, genesis2, gpt, csv, astra, impact-t, impact-z; without it, the extension
                decides
            seed: A number or any text, for what is drawn at random
            frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
            group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
            z0: The z of the bunch's centre, for openpmd-pic (m)
            slices: The number of slices, for genesis4-slices (default 100)
            hist: Also write a histogram of each coordinate on each page
            bins: Bins in each histogram (default 100)
            summary: Add the charge, the counts and the first moments to the result
        """
        result: dict[str, Any] = Step("write", locals(), "path", "hist").result()
        return result

    def statistics(
        self,
        *,
        per: Literal["page", "bunch", "file"] | None = None,
        slices: int | None = None,
        slice_by: Literal["width", "count"] | None = None,
        widths: bool | None = None,
        canonical: bool | None = None,
        core: float | None = None,
    ) -> list[dict[str, Any]]:
        """
        Gives a row for each page, bunch or slice.

        Args:
            per: What one row describes (default page)
            slices: A row for each of N slices along t, with its current and mismatch
            slice_by: Slices of equal width (the default) or equal count
            widths: Add widths by percentile, the peak current and the FWHM
            canonical: Add the emittances in canonical momenta
            core: Add the emittances of this share of the beam, such as 0.9
        """
        result: list[dict[str, Any]] = Step("statistics", locals()).result()
        return result

    def histograms(
        self,
        *,
        columns: str | Sequence[str] | None = None,
        pair: str | Sequence[str] | None = None,
        bins: int | None = None,
        lower: float | str | Sequence[float | str] | None = None,
        upper: float | str | Sequence[float | str] | None = None,
        weight: str | None = None,
        normalize: Literal["sum", "area", "peak"] | None = None,
        cdf: bool | None = None,
    ) -> list[dict[str, Any]]:
        """
        Gives the parameters and columns of the histograms of each page.

        Args:
            columns: Names, wildcards or expressions (default: the six coordinates)
            pair: One 2-D histogram of two columns
            bins: Bins along each axis (default 100, or 24 when drawn as text)
            lower: The lower limit, for all columns or for each; bare, it is in the column's unit
            upper: The upper limit
            weight: The column that weights the rows
            normalize: Make the sum, the area or the highest bin 1
            cdf: Add the cumulative share
        """
        result: list[dict[str, Any]] = Step("histograms", locals()).result()
        return result

    def spectrum(
        self,
        *,
        omega: str | None = None,
        wavelength: str | None = None,
        log: bool | None = None,
    ) -> list[dict[str, Any]]:
        """
        Gives the parameters and columns of the bunching factor of each page.

        Args:
            omega: The angular frequencies, in rad/s; without a range, it follows the bunch length
            wavelength: Or the wavelengths, in m or as 1um:50um:200
            log: Space the points by equal factors
        """
        result: list[dict[str, Any]] = Step("spectrum", locals()).result()
        return result

    def plot(
        self,
        output: Path | None = None,
        *,
        x: str | None = None,
        y: str | Sequence[str] | None = None,
        x_range: str | tuple[float | str, float | str] | None = None,
        y_range: str | tuple[float | str, float | str] | None = None,
        bins: int | None = None,
        slices: int | None = None,
        spectrum: bool | None = None,
        omega: str | None = None,
        wavelength: str | None = None,
        log: bool | None = None,
        title: str | None = None,
        labels: str | Sequence[str] | None = None,
        page: int | None = None,
        compare: Any | None = None,
    ) -> Picture:
        """
        Draws the beam. It writes SVG or PNG to `output`, if that is given.

        Args:
            x: Across: a column, delta, energy, z or any expression (default x)
            y: Upwards (default xp for x, yp for y, p for t, delta for z); a list for slices and
                tables
            x_range: As -1ps:1ps, or full; without it, far outliers are left out
            y_range: The same upwards; p and energy are in MeV
            bins: Bins along each axis
            slices: Draw the current, emittance and energy spread of N slices instead
            spectrum: Draw the bunching factor instead
            omega: The angular frequencies, in rad/s; without a range, it follows the bunch length
            wavelength: Or the wavelengths, in m or as 1um:50um:200
            log: A logarithmic scale; for a spectrum, points spaced by equal factors
            title: The title, in place of the file's name
            labels: The names of several beams in the legend
            page: The page to draw, from 1
            compare: Further beams, which are drawn over this one
        """
        return Picture(Step("plot", locals(), "output").result().tobytes())


def read(
    path: Path,
    *,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> Beam:
    """
    Gives the beam in a file of any format, which its content tells.

    Args:
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    return Beam(Step("read", locals(), "path"))


def beam_from(
    columns: Mapping[str, ArrayLike],
    *,
    charge: float | str | None = None,
    species: str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
    drop_invalid: bool | None = None,
    id_slots_per_bunch: int | None = None,
) -> Beam:
    """
    Makes one page of copies of the arrays x, xp, y, yp, t and p, and perhaps particleID, weight
    and others.

    Args:
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        species: The particle, if the file names none or several: electron, proton, ...
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
        drop_invalid: Drop rows that are not finite or do not move forwards
        id_slots_per_bunch: Makes a train of the particle IDs, as elegant's IDSlotsPerBunch does
    """
    return Beam(Step("beam_from", locals()))


def generate(
    *,
    p_central: float | str | None = None,
    seed: int | str | None = None,
    inhibit_seed_permutation: bool | None = None,
    n_steps: int | None = None,
    bunch_frequency: float | str | None = None,
    charge: float | str | None = None,
    bunch: str | None = None,
    n_particles_per_bunch: int | None = None,
    po: float | str | None = None,
    time_start: float | str | None = None,
    emit_x: float | str | None = None,
    emit_nx: float | str | None = None,
    beta_x: float | str | None = None,
    alpha_x: float | None = None,
    eta_x: float | str | None = None,
    etap_x: float | None = None,
    emit_y: float | str | None = None,
    emit_ny: float | str | None = None,
    beta_y: float | str | None = None,
    alpha_y: float | None = None,
    eta_y: float | str | None = None,
    etap_y: float | None = None,
    sigma_s: float | str | None = None,
    sigma_dp: float | None = None,
    dp_s_coupling: float | None = None,
    emit_z: float | str | None = None,
    beta_z: float | str | None = None,
    alpha_z: float | None = None,
    momentum_chirp: float | str | None = None,
    distribution_type: str | Sequence[str | None] | None = None,
    distribution_cutoff: float | Sequence[float | None] | None = None,
    limit_invariants: bool | None = None,
    limit_in_4d: bool | None = None,
    symmetrize: bool | None = None,
    enforce_rms_values: bool | Sequence[bool | None] | None = None,
    centroid: float | str | Sequence[float | str | None] | None = None,
    halton_sequence: bool | Sequence[bool | None] | None = None,
    halton_radix: int | Sequence[int | None] | None = None,
    optimized_halton: bool | None = None,
    randomize_order: int | Sequence[int | None] | None = None,
    one_random_bunch: bool | None = None,
    first_is_fiducial: bool | None = None,
    spin: float | Sequence[float | None] | None = None,
    save_initial_coordinates: bool | None = None,
    multiply_np_by_cores: bool | None = None,
    matched_to_cell: str | None = None,
    use_twiss_command_values: bool | None = None,
    use_moments_output_values: bool | None = None,
    species: str | None = None,
    kinetic_energy: float | str | None = None,
    where: str | None = None,
    param: Mapping[str, Any] | None = None,
) -> Beam:
    """
    Makes a beam as &bunched_beam does.

    Args:
        p_central: The reference momentum as beta*gamma, and the mean one unless Po is given (or
            with a unit, as 100MeV/c)
        seed: elegant's random_number_seed (0: from the clock), or any text (default 987654321)
        inhibit_seed_permutation: Take a seed's bits in their order, as with this field of
            &global_settings
        n_steps: The bunches to write, a page each; one that is the same at every step is
            written once
        bunch_frequency: Step k is delayed by (k - 1)/frequency (Hz, or as 352MHz)
        charge: The charge of each bunch (C, or as 250pC)
        bunch: The output's name, unless -o is given
        n_particles_per_bunch: Particles in the bunch (default 1)
        po: Mean momentum as beta*gamma; 0 means p_central (or with a unit, as 100MeV/c)
        time_start: Added to t (s)
        emit_x: Horizontal geometric emittance (m)
        emit_nx: Horizontal normalized emittance, if emit_x is 0 (m)
        beta_x: Horizontal beta function (m; default 1)
        alpha_x: Horizontal alpha
        eta_x: Horizontal dispersion (m)
        etap_x: Slope of the horizontal dispersion
        emit_y: Vertical geometric emittance (m)
        emit_ny: Vertical normalized emittance, if emit_y is 0 (m)
        beta_y: Vertical beta function (m; default 1)
        alpha_y: Vertical alpha
        eta_y: Vertical dispersion (m)
        etap_y: Slope of the vertical dispersion
        sigma_s: Rms bunch length (m)
        sigma_dp: Rms relative momentum spread
        dp_s_coupling: Correlation coefficient of s and delta
        emit_z: Longitudinal emittance, in place of the two sigmas (m)
        beta_z: Longitudinal beta function, with emit_z (m)
        alpha_z: Longitudinal alpha
        momentum_chirp: Adds this times s to delta (1/m)
        distribution_type: The shape in each plane (gaussian, halo(gaussian), hard-edge,
            uniform-ellipse, shell, line, dynamic-aperture; default gaussian)
        distribution_cutoff: The edge of each plane, in rms sizes (default 2)
        limit_invariants: Cut on the radius in each plane, not on each coordinate
        limit_in_4d: Cut on the radius in x, x', y and y' together
        symmetrize: Follow each point with its three mirror images
        enforce_rms_values: Scale each plane to exactly its emittance
        centroid: Added to x, x', y, y', s and delta
        halton_sequence: Draw each plane from Halton sequences
        halton_radix: The prime radix of each coordinate; 0 chooses one
        optimized_halton: Use modified Halton sequences
        randomize_order: Shuffle a plane: 1 each coordinate alone, 2 the pair together
        one_random_bunch: Every step has the same bunch; otherwise each draws a new one (default
            1)
        first_is_fiducial: Step 1 is a single particle at the centroid
        spin: The direction of all spins, for the columns spx, spy and spz; parts that are left
            out are those of 0, 0, 1
        save_initial_coordinates: No effect (default 1)
        multiply_np_by_cores: No effect
        matched_to_cell: Refused: it needs a lattice
        use_twiss_command_values: Take the Twiss values of an earlier &twiss_output with matched
            = 0, or those of run `twiss`
        use_moments_output_values: Refused: it needs a lattice
        species: The particle: electron (the default), proton, ...
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        param: Scan a field over 1,2,5 or FROM:TO:COUNT or @FILE:COLUMN
    """
    return Beam(Step("generate", locals()))


def prepare(
    input: Path | Sequence[Path] | None = None,
    *,
    p_central: float | str | None = None,
    seed: int | str | None = None,
    inhibit_seed_permutation: bool | None = None,
    n_steps: int | None = None,
    bunch_frequency: float | str | None = None,
    charge: float | str | None = None,
    input_type: str | None = None,
    n_particles_per_ring: int | None = None,
    selection_parameter: str | None = None,
    selection_string: str | None = None,
    n_tables_to_skip: int | None = None,
    track_pages_separately: bool | None = None,
    prebunched: int | None = None,
    reuse_bunch: bool | None = None,
    save_initial_coordinates: bool | None = None,
    one_random_bunch: bool | None = None,
    sample_interval: int | None = None,
    sample_fraction: float | None = None,
    p_lower: float | str | None = None,
    p_upper: float | str | None = None,
    center_transversely: bool | None = None,
    center_arrival_time: bool | None = None,
    reverse_t_sign: bool | None = None,
    n_duplicates: int | None = None,
    duplicate_stagger: float | str | Sequence[float | str | None] | None = None,
    use_bunched_mode: bool | None = None,
    fiducialization_bunch: int | None = None,
    halton_sequence: bool | None = None,
    halton_radix: int | None = None,
    optimized_halton: bool | None = None,
    input_list: str | None = None,
    kinetic_energy: float | str | None = None,
    param: Mapping[str, Any] | None = None,
    keep_columns: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
) -> Beam:
    """
    Prepares a beam as &sdds_beam does.

    Args:
        p_central: Central momentum as beta*gamma; without it, the mean p of the first bunch (or
            with a unit, as 100MeV/c)
        seed: elegant's random_number_seed (0: from the clock), or any text (default 987654321)
        inhibit_seed_permutation: Take a seed's bits in their order, as with this field of
            &global_settings
        n_steps: The most steps to write; without it, every bunch once
        bunch_frequency: Step k is delayed by (k - 1)/frequency (Hz, or as 352MHz)
        charge: The charge of each bunch before cuts and duplicates, in place of the input's (C,
            or as 250pC)
        input_type: Particles or rings; without it, the columns decide (elegant, spiffe)
        n_particles_per_ring: Particles that each spiffe ring becomes
        selection_parameter: Keep the pages on which this parameter matches
        selection_string: The value to match, with the wildcards *, ? and [a-z]
        n_tables_to_skip: Pages dropped from the start of the input, before selection
        track_pages_separately: Each page is a bunch; otherwise a file's pages form one
        prebunched: Deprecated name of track_pages_separately (default -1)
        reuse_bunch: Every step uses the first bunch
        save_initial_coordinates: A reused bunch repeats its particles; otherwise each step
            samples afresh (default 1)
        one_random_bunch: Reused spiffe rings keep their angles; otherwise each step draws new
            ones
        sample_interval: Take every N-th row (default 1)
        sample_fraction: Take each row with this probability (default 1)
        p_lower: The least beta*gamma to keep, if the two limits differ (or with a unit, as
            100MeV/c)
        p_upper: The greatest beta*gamma to keep (or with a unit, as 100MeV/c)
        center_transversely: Subtract the means of x, x', y and y'
        center_arrival_time: Subtract the mean of t
        reverse_t_sign: Negate t
        n_duplicates: Copies appended to the bunch
        duplicate_stagger: The step from copy to copy in x, x', y, y', t and delta
        use_bunched_mode: Number bunches by particleID and the input's IDSlotsPerBunch
        fiducialization_bunch: The bunch that rf is phased to; negative for the whole beam
        halton_sequence: Take ring angles from a Halton sequence
        halton_radix: The prime radix of that sequence; 0 means 2
        optimized_halton: Use the modified Halton sequence for ring angles
        input_list: Several beam files, separated by blanks or commas
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
        param: Scan a field over 1,2,5 or FROM:TO:COUNT or @FILE:COLUMN
        keep_columns: Carry the input's further numeric columns
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
    """
    return Beam(Step("prepare", locals(), "input"))


def run(
    path: Path,
    *,
    macro: Mapping[str, Any] | None = None,
    beam: float | None = None,
    charge: float | str | None = None,
    twiss: Path | None = None,
    allow_shell: bool | None = None,
    param: Mapping[str, Any] | None = None,
    keep_columns: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
) -> Beam:
    """
    Gives the beam that an elegant command file or a distgen file describes.

    Args:
        macro: The values of <tag> in the file
        beam: Take the K-th beam block rather than the last
        charge: The charge of each page, in place of the lattice's and the input's (C, or as
            250pC)
        twiss: elegant's .twi file, for use_twiss_command_values with matched optics
        allow_shell: Run the file's {commands}; only for files that you trust
        param: Scan a field over 1,2,5 or FROM:TO:COUNT or @FILE:COLUMN
        keep_columns: Carry the input's further numeric columns
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
    """
    return Beam(Step("run", locals(), "path", "twiss"))


def distgen(
    settings: Path | Mapping[str, Any],
    *,
    param: Mapping[str, Any] | None = None,
    charge: float | str | None = None,
    species: str | None = None,
    where: str | None = None,
) -> Beam:
    """
    Gives the beam that a distgen file describes, or a dict with the same keys.

    Args:
        param: Scan a field over 1,2,5 or FROM:TO:COUNT or @FILE:COLUMN
        charge: The charge of each page, in place of total_charge (C, or as 250pC)
        species: The particle, if the file names none
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
    """
    return Beam(Step("distgen", locals(), "settings"))


def run_job(
    path: Path,
    *,
    output: Path | None = None,
    no_hist: bool | None = None,
    macro: Mapping[str, Any] | None = None,
    beam: float | None = None,
    charge: float | str | None = None,
    twiss: Path | None = None,
    allow_shell: bool | None = None,
    param: Mapping[str, Any] | None = None,
    keep_columns: bool | None = None,
    to: str | None = None,
    seed: int | str | None = None,
    frequency: float | str | None = None,
    group: str | None = None,
    z0: float | str | None = None,
    slices: int | None = None,
    hist: Path | None = None,
    bins: int | None = None,
    summary: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
) -> dict[str, Any]:
    """
    Writes a job's beam, by default with its histograms and under the names that the file
    implies.

    Args:
        output: The beam; without it, ROOT.beam.sdds and ROOT.hist.sdds are written
        no_hist: Do not write ROOT.hist.sdds
        macro: The values of <tag> in the file
        beam: Take the K-th beam block rather than the last
        charge: The charge of each page, in place of the lattice's and the input's (C, or as
            250pC)
        twiss: elegant's .twi file, for use_twiss_command_values with matched optics
        allow_shell: Run the file's {commands}; only for files that you trust
        param: Scan a field over 1,2,5 or FROM:TO:COUNT or @FILE:COLUMN
        keep_columns: Carry the input's further numeric columns
        to: sdds, openpmd, openpmd-pic, impactx, opal, opal-emitted, genesis4, genesis4-slices,
            ocelot, npy, gdf, xsuite, tfs, madx, madx-ptc, pyorbit, tracewin, g4beamline, cst,
            bmad, genesis2, gpt, csv, astra, impact-t, impact-z; without it, the extension
            decides
        seed: A number or any text, for what is drawn at random
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        z0: The z of the bunch's centre, for openpmd-pic (m)
        slices: The number of slices, for genesis4-slices (default 100)
        hist: Also write a histogram of each coordinate on each page
        bins: Bins in each histogram (default 100)
        summary: Add the charge, the counts and the first moments to the result
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
    """
    result: dict[str, Any] = Step("run_job", locals(), "path", "output", "twiss", "hist").result()
    return result


def match_beam(
    path: Path,
    output: Path,
    *,
    beta_x: float | str | None = None,
    alpha_x: float | None = None,
    emit_x: float | str | None = None,
    emit_nx: float | str | None = None,
    eta_x: float | str | None = None,
    etap_x: float | None = None,
    beta_y: float | str | None = None,
    alpha_y: float | None = None,
    emit_y: float | str | None = None,
    emit_ny: float | str | None = None,
    eta_y: float | str | None = None,
    etap_y: float | None = None,
    sigma_t: float | str | None = None,
    sigma_dp: float | None = None,
    chirp: float | str | None = None,
    p_average: float | str | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
    twiss: Path | None = None,
    element: str | None = None,
    measure: str | None = None,
    keep_columns: bool | None = None,
    to: str | None = None,
    seed: int | str | None = None,
    z0: float | str | None = None,
    slices: int | None = None,
    hist: Path | None = None,
    bins: int | None = None,
    summary: bool | None = None,
) -> dict[str, Any]:
    """
    Reshapes every page of a file, and writes the result.

    Args:
        beta_x: Horizontal beta function, without dispersion (m)
        alpha_x: Horizontal alpha
        emit_x: Horizontal geometric emittance (m)
        emit_nx: Horizontal normalized emittance (m)
        eta_x: Horizontal dispersion (m)
        etap_x: Slope of the horizontal dispersion
        beta_y: Vertical beta function, without dispersion (m)
        alpha_y: Vertical alpha
        emit_y: Vertical geometric emittance (m)
        emit_ny: Vertical normalized emittance (m)
        eta_y: Vertical dispersion (m)
        etap_y: Slope of the vertical dispersion
        sigma_t: Rms duration (s)
        sigma_dp: Rms relative momentum spread, before the chirp
        chirp: Adds this times (t - mean t) to delta (1/s)
        p_average: Mean beta*gamma; the normalized emittance is kept (or with a unit, as
            100MeV/c)
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the mean beta*gamma, as 2.5MeV or 6MeV/u
            (MeV)
        twiss: Take beta, alpha and dispersion from an elegant Twiss file
        element: The element whose last row to take, rather than the file's last
        measure: Take the beam's present optics from the particles that satisfy this
        keep_columns: Carry further numeric columns; the method of a beam does so by default
        to: sdds, openpmd, openpmd-pic, impactx, opal, opal-emitted, genesis4, genesis4-slices,
            ocelot, npy, gdf, xsuite, tfs, madx, madx-ptc, pyorbit, tracewin, g4beamline, cst,
            bmad, genesis2, gpt, csv, astra, impact-t, impact-z; without it, the extension
            decides
        seed: A number or any text, for what is drawn at random
        z0: The z of the bunch's centre, for openpmd-pic (m)
        slices: The number of slices, for genesis4-slices (default 100)
        hist: Also write a histogram of each coordinate on each page
        bins: Bins in each histogram (default 100)
        summary: Add the charge, the counts and the first moments to the result
    """
    result: dict[str, Any] = Step("match_beam", locals(), "path", "output", "twiss", "hist").result()
    return result


def convert(
    path: Path,
    output: Path,
    *,
    to: str | None = None,
    seed: int | str | None = None,
    frequency: float | str | None = None,
    group: str | None = None,
    z0: float | str | None = None,
    slices: int | None = None,
    columns: str | Sequence[str] | None = None,
    sparse: float | str | Sequence[float | str] | None = None,
    sparse_statistic: Literal["average", "median", "min", "max"] | None = None,
    last_rows: int | None = None,
    append: bool | None = None,
    append_rows: bool | None = None,
    recover: bool | None = None,
    input_endian: Literal["little", "big"] | None = None,
    ascii: bool | None = None,
    binary: bool | None = None,
    major_order: Literal["row", "column"] | None = None,
    endian: Literal["little", "big"] | None = None,
    lines_per_row: int | None = None,
    no_row_counts: bool | None = None,
    fixed_width: bool | None = None,
    format_strings: bool | None = None,
    fixed_row_count: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> None:
    """
    Copies any SDDS table to another encoding or to CSV, and converts any beam to another
    format.

    Args:
        to: sdds, openpmd, openpmd-pic, impactx, opal, opal-emitted, genesis4, genesis4-slices,
            ocelot, npy, gdf, xsuite, tfs, madx, madx-ptc, pyorbit, tracewin, g4beamline, cst,
            bmad, genesis2, gpt, csv, astra, impact-t, impact-z; without it, the extension
            decides
        seed: A number or any text, for what is drawn at random
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        z0: The z of the bunch's centre, for openpmd-pic (m)
        slices: The number of slices, for genesis4-slices (default 100)
        columns: Only these columns; wildcards are allowed
        sparse: Every N-th row, from an offset
        sparse_statistic: This statistic of each N rows, in place of the first
        last_rows: Only the last N rows of each page
        append: Add the pages to the output, which has the same layout
        append_rows: Add the rows to its last page
        recover: Keep the whole pages and rows of a cut-off SDDS file
        input_endian: The byte order to read, whatever the header says
        ascii: Write SDDS as text (default: the input's mode)
        binary: Write binary SDDS
        major_order: The order of a binary table (default row)
        endian: The byte order to write (default little)
        lines_per_row: Spread each ASCII row over N lines
        no_row_counts: Close each ASCII page with a blank line instead
        fixed_width: Keep each field_length in ASCII
        format_strings: Write ASCII numbers with their format_string, which may lose digits
        fixed_row_count: Mark the row count as an upper bound, as loggers do
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    Step("convert", locals(), "path", "output").result()


def statistics(
    paths: Path | Sequence[Path],
    *,
    per: Literal["page", "bunch", "file"] | None = None,
    slices: int | None = None,
    slice_by: Literal["width", "count"] | None = None,
    widths: bool | None = None,
    canonical: bool | None = None,
    core: float | None = None,
    columns: str | Sequence[str] | None = None,
    path_columns: str | None = None,
    sibling: str | None = None,
    summary: bool | None = None,
    jobs: int | None = None,
    shard: str | None = None,
    merge: bool | None = None,
    output: Path | None = None,
    bare_names: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> list[dict[str, Any]]:
    """
    Gives a row for each page, bunch or slice of files, folders and globs. A bad file among good
    ones is a warning.

    Args:
        per: What one row describes (default page)
        slices: A row for each of N slices along t, with its current and mismatch
        slice_by: Slices of equal width (the default) or equal count
        widths: Add widths by percentile, the peak current and the FWHM
        canonical: Add the emittances in canonical momenta
        core: Add the emittances of this share of the beam, such as 0.9
        columns: Only these columns; wildcards are allowed
        path_columns: Add columns from each file's path, as 'q{Q1}_phi{Phase}'
        sibling: Add the parameters of the SDDS file with the same root name and this extension
        summary: In place of the rows, their mean, sd, min, median and max
        jobs: Files to read at once; by default one per core if there is much to read
        shard: Only every N-th file, from the K-th on
        merge: Join SDDS tables that stats wrote, such as shards
        output: SDDS, or .csv or .json; without it, the result is printed or returned
        bare_names: Leave the units out of the header of a CSV table, for pandas
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    result: list[dict[str, Any]] = Step("statistics", locals(), "paths", "output").result()
    return result


def histograms(
    path: Path,
    *,
    columns: str | Sequence[str] | None = None,
    pair: str | Sequence[str] | None = None,
    bins: int | None = None,
    lower: float | str | Sequence[float | str] | None = None,
    upper: float | str | Sequence[float | str] | None = None,
    weight: str | None = None,
    normalize: Literal["sum", "area", "peak"] | None = None,
    cdf: bool | None = None,
    output: Path | None = None,
    bare_names: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> list[dict[str, Any]]:
    """
    Gives the parameters and columns of the histograms of each page of any table or beam.

    Args:
        columns: Names, wildcards or expressions (default: the six coordinates)
        pair: One 2-D histogram of two columns
        bins: Bins along each axis (default 100, or 24 when drawn as text)
        lower: The lower limit, for all columns or for each; bare, it is in the column's unit
        upper: The upper limit
        weight: The column that weights the rows
        normalize: Make the sum, the area or the highest bin 1
        cdf: Add the cumulative share
        output: SDDS, or .csv or .json; without it, the result is printed or returned
        bare_names: Leave the units out of the header of a CSV table, for pandas
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    result: list[dict[str, Any]] = Step("histograms", locals(), "path", "output").result()
    return result


def spectrum(
    path: Path,
    *,
    omega: str | None = None,
    wavelength: str | None = None,
    log: bool | None = None,
    output: Path | None = None,
    bare_names: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> list[dict[str, Any]]:
    """
    Gives the parameters and columns of the bunching factor of each page.

    Args:
        omega: The angular frequencies, in rad/s; without a range, it follows the bunch length
        wavelength: Or the wavelengths, in m or as 1um:50um:200
        log: Space the points by equal factors
        output: SDDS, or .csv or .json; without it, the result is printed or returned
        bare_names: Leave the units out of the header of a CSV table, for pandas
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    result: list[dict[str, Any]] = Step("spectrum", locals(), "path", "output").result()
    return result


def compare(
    a: Path,
    b: Path,
    *,
    tolerance: float | None = None,
    from_b: str | None = None,
    output: Path | None = None,
    bare_names: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> dict[str, Any]:
    """
    Gives the rows in which two files differ, the likely causes, and the failures beyond the
    tolerance.

    Args:
        tolerance: Count it as a failure if a deviation exceeds this
        from_b: The second file's format, where that differs from the first's and its content
            cannot tell
        output: SDDS, or .csv or .json; without it, the result is printed or returned
        bare_names: Leave the units out of the header of a CSV table, for pandas
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    result: dict[str, Any] = Step("compare", locals(), "a", "b", "output").result()
    return result


def interpolate(
    path: Path,
    *,
    columns: str | Sequence[str] | None = None,
    at_values: float | str | Sequence[float | str] | None = None,
    sequence: float | str | Sequence[float | str] | None = None,
    fill_in: bool | None = None,
    file_values: Path | None = None,
    file_column: str | None = None,
    parallel_pages: bool | None = None,
    order: int | None = None,
    below_range: Any | None = None,
    above_range: Any | None = None,
    output: Path | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> list[dict[str, Any]]:
    """
    Interpolates the columns of each page, as sddsinterp does.

    Args:
        columns: The independent column, which rises or falls strictly, and then the others
        at_values: These points
        sequence: The number of even points, and perhaps the first and the last
        fill_in: Even points, as close as the closest rows
        file_values: The points of each page of an SDDS file
        file_column: The column of that file, if it is not named as the independent one
        parallel_pages: Take page k of that file for page k alone
        order: The order of the polynomial (default 1)
        below_range: What happens below the table, as { action, value, report }
        above_range: What happens above it
        output: An SDDS file, which may be the input; without it, the pages are returned
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    result: list[dict[str, Any]] = Step("interpolate", locals(), "path", "file_values", "output").result()
    return result


def halton_points(
    *,
    count: int | None = None,
    dimensions: int | None = None,
    radix: float | str | Sequence[float | str] | None = None,
    modified: bool | None = None,
    output: Path | None = None,
    bare_names: bool | None = None,
) -> list[dict[str, Any]]:
    """
    Gives one page with the columns h1, h2 and so on.

    Args:
        count: The number of points
        dimensions: The number of sequences (default: one for each radix, or 1)
        radix: The radices of the first sequences; the others are chosen as elegant chooses them
        modified: Modified Halton, which has 12 dimensions
        output: SDDS, or .csv or .json; without it, the result is printed or returned
        bare_names: Leave the units out of the header of a CSV table, for pandas
    """
    result: list[dict[str, Any]] = Step("halton_points", locals(), "output").result()
    return result


def info(
    paths: Path | Sequence[Path],
    *,
    header_only: bool | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> list[dict[str, Any]]:
    """
    Says what each file holds, and whether it is whole.

    Args:
        header_only: Read no page, so that only the header is known to be whole
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    result: list[dict[str, Any]] = Step("info", locals(), "paths").result()
    return result


def plot(
    paths: Path | Sequence[Path],
    output: Path | None = None,
    *,
    x: str | None = None,
    y: str | Sequence[str] | None = None,
    x_range: str | tuple[float | str, float | str] | None = None,
    y_range: str | tuple[float | str, float | str] | None = None,
    bins: int | None = None,
    slices: int | None = None,
    spectrum: bool | None = None,
    omega: str | None = None,
    wavelength: str | None = None,
    log: bool | None = None,
    title: str | None = None,
    labels: str | Sequence[str] | None = None,
    page: int | None = None,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> Picture:
    """
    Draws files over each other. It writes SVG or PNG to `output`, if that is given.

    Args:
        x: Across: a column, delta, energy, z or any expression (default x)
        y: Upwards (default xp for x, yp for y, p for t, delta for z); a list for slices and
            tables
        x_range: As -1ps:1ps, or full; without it, far outliers are left out
        y_range: The same upwards; p and energy are in MeV
        bins: Bins along each axis
        slices: Draw the current, emittance and energy spread of N slices instead
        spectrum: Draw the bunching factor instead
        omega: The angular frequencies, in rad/s; without a range, it follows the bunch length
        wavelength: Or the wavelengths, in m or as 1um:50um:200
        log: A logarithmic scale; for a spectrum, points spaced by equal factors
        title: The title, in place of the file's name
        labels: The names of several beams in the legend
        page: The page to draw, from 1
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    return Picture(Step("plot", locals(), "paths", "output").result().tobytes())


def report(
    paths: Path | Sequence[Path],
    output: Path,
    *,
    from_: str | None = None,
    species: str | None = None,
    pages: int | str | Sequence[int] | None = None,
    group: str | None = None,
    frequency: float | str | None = None,
    names: str | None = None,
    axis: Literal["z", "x", "y", "-z", "-x", "-y"] | None = None,
    cathode_energy: float | str | None = None,
    max_expansion: int | None = None,
    where: str | None = None,
    bunch: int | None = None,
    drop_invalid: bool | None = None,
    threads: int | None = None,
    charge: float | str | None = None,
    p_central: float | str | None = None,
    kinetic_energy: float | str | None = None,
) -> None:
    """
    Writes one HTML page of pictures and statistics.

    Args:
        from_: The input's format, where its content cannot tell
        species: The particle, if the file names none or several: electron, proton, ...
        pages: Only these pages, from 1: 2, 2-5, 2- or 1,3
        group: The particle group of an openPMD file, to read or, as openpmd-pic, to write
        frequency: The rf frequency, for impact-z and for writing tracewin (Hz, or as 352MHz)
        names: The columns of a plain table, as 'x[mm],xp[mrad],...'
        axis: The file's axis along which the beam moves (default z)
        cathode_energy: The Bkenergy of an IMPACT-T beam that starts behind its cathode (eV)
        max_expansion: How many times its size compressed input may expand (default 1000)
        where: Only the particles that satisfy this, as 'abs(delta) < 0.01'
        bunch: Only this bunch of a train, from 0
        drop_invalid: Drop rows that are not finite or do not move forwards
        threads: The most threads; by default up to 4, for large inputs only
        charge: The charge of each page, in place of the file's (C, or as 250pC)
        p_central: The reference momentum as beta*gamma, for formats that are relative to one
            (or with a unit, as 100MeV/c)
        kinetic_energy: The kinetic energy in place of the momentum, as 2.5MeV or 6MeV/u (MeV)
    """
    Step("report", locals(), "paths", "output").result()


def read_table(
    path: Path,
    *,
    max_expansion: int | None = None,
) -> list[dict[str, Any]]:
    """
    Gives each page of any SDDS file as a dict of its parameters, arrays, columns and their
    units.

    Args:
        max_expansion: How many times its size compressed input may expand (default 1000)
    """
    result: list[dict[str, Any]] = Step("read_table", locals(), "path").result()
    return result


read_beam = read
generate_beam = generate
prepare_beam = prepare
run_command_file = run
distgen_beam = distgen
