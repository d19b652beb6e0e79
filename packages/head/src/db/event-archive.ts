import { promisify } from "node:util";
import { brotliCompress, brotliDecompress, constants } from "node:zlib";

// A finished turn's events as one value: a format byte, and then Brotli of a line "ID JSON" for each event.

const FORMAT = 1;
/** Higher levels take several times as long, and save little more. */
const BROTLI_QUALITY = 5;

export interface EventRow {
  readonly id: number;
  /** JSON, which holds no line break. */
  readonly data: string;
}

export async function packEvents(rows: readonly EventRow[]): Promise<Buffer> {
  const text = Buffer.from(rows.map(({ id, data }) => `${id} ${data}\n`).join(""));
  const params = { [constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY, [constants.BROTLI_PARAM_SIZE_HINT]: text.length };
  return Buffer.concat([Buffer.of(FORMAT), await promisify(brotliCompress)(text, { params })]);
}

export async function unpackEvents(packed: Buffer): Promise<EventRow[]> {
  if (packed[0] !== FORMAT) throw new Error(`a turn's events are stored in format ${packed[0]}, which is unknown`);
  const text = (await promisify(brotliDecompress)(packed.subarray(1))).toString();
  return text
    .split("\n")
    .slice(0, -1)
    .map((line) => {
      const space = line.indexOf(" ");
      return { id: Number(line.slice(0, space)), data: line.slice(space + 1) };
    });
}
