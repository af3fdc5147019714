const MONTHS: readonly string[] = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const TIME: string = String.raw`(?<hour>\d\d):(?<minute>\d\d):(?<second>\d\d)`;
/** The three forms of https://www.rfc-editor.org/rfc/rfc9110#section-5.6.7; `Date.parse` accepts far more. */
const FORMS: readonly RegExp[] = [
  String.raw`^[a-z]{3,9}, *(?<day>\d\d?)[ -]+(?<month>[a-z]{3})[ -]+(?<year>\d{4}|\d\d) +${TIME} +(?:gmt|utc)$`,
  String.raw`^[a-z]{3} +(?<month>[a-z]{3}) +(?<day>\d\d?) +${TIME} +(?<year>\d{4})$`,
].map((form) => new RegExp(form));

/** Milliseconds since the epoch, or undefined if the text is no HTTP date. */
export function parseHttpDate(text: string | undefined): number | undefined {
  const normal = text?.trim().toLowerCase() ?? '';
  const parts = FORMS.map((form) => form.exec(normal)?.groups).find(Boolean);
  if (!parts) return undefined;
  const month = MONTHS.indexOf(parts.month ?? '');
  const [day, hour, minute, second] = [
    +`${parts.day}`,
    +`${parts.hour}`,
    +`${parts.minute}`,
    +`${parts.second}`,
  ];
  const written = Number(parts.year);
  const year = written >= 100 ? written : written + (written < 70 ? 2000 : 1900);
  const exists = month >= 0 && new Date(Date.UTC(year, month, day)).getUTCDate() === day;
  return exists && hour < 24 && minute < 60 && second <= 60
    ? Date.UTC(year, month, day, hour, minute, second)
    : undefined;
}
