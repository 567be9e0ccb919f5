export interface SizeStyle {
  bytes: boolean;
  fractions: boolean;
  megabytes: boolean;
  unitOnLeft: boolean;
}

/** A size in at most four cells, such as `0.4K`, `37K` or `1.2M`. */
export function formatSize(size: number, style: SizeStyle): string {
  if (style.bytes && size < 1024) return String(size);
  // What would round to 10.0 or 1000.0 belongs to the next notation.
  const nearlyWhole = 0.05;
  const unit = style.megabytes && size / 1024 + nearlyWhole >= 1000 ? 'M' : 'K';
  const amount = size / (unit === 'M' ? 1 << 20 : 1 << 10);
  const whole = Math.floor(amount + nearlyWhole);
  // printf(3) rounds an exact tie to the even digit, and toFixed rounds it up.
  const untied = amount % 1 === 0.25 ? amount - 0.01 : amount;
  const digits = style.fractions && size > 0 && whole < 10 ? Math.max(untied, 0.1).toFixed(1) : String(whole);
  return style.unitOnLeft ? unit + digits : digits + unit;
}
