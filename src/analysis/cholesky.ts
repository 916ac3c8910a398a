// Square roots of small covariance matrices, which may be singular.

/** The lower triangle L with L·Lᵀ = s, row after row. A direction without spread gets a column of zeros. */
export function cholesky(s: readonly number[][]): Float64Array {
  const n = s.length;
  const l = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = s[i][j];
      for (let k = 0; k < j; k++) rest -= l[i * n + k] * l[j * n + k];
      if (i === j) l[i * n + i] = rest > 1e-13 * s[i][i] ? Math.sqrt(rest) : 0;
      else l[i * n + j] = l[j * n + j] > 0 ? rest / l[j * n + j] : 0;
    }
  }
  return l;
}

/** v becomes L⁻¹·v. */
export function whiten(l: Float64Array, v: Float64Array): Float64Array {
  const n = v.length;
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) v[i] -= l[i * n + k] * v[k];
    v[i] = l[i * n + i] > 0 ? v[i] / l[i * n + i] : 0;
  }
  return v;
}

/** v becomes L·v. */
export function colour(l: Float64Array, v: Float64Array): Float64Array {
  const n = v.length;
  for (let i = n - 1; i >= 0; i--) {
    v[i] *= l[i * n + i];
    for (let k = 0; k < i; k++) v[i] += l[i * n + k] * v[k];
  }
  return v;
}
