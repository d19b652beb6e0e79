// The protobuf frames of Lark's long connection: 1 SeqID, 2 LogID, 3 service, 4 method, 5 headers, 8 payload.

const varint = (value: number): number[] =>
  value < 128 ? [value] : [(value % 128) | 128, ...varint(Math.floor(value / 128))];
const numberField = (id: number, value: number) => Buffer.from([id << 3, ...varint(value)]);
const bytesField = (id: number, value: string | Buffer) =>
  Buffer.concat([Buffer.from([(id << 3) | 2, ...varint(Buffer.byteLength(value))]), Buffer.from(value)]);

export function encodeFrame(method: number, headers: Record<string, string | number>, payload: string | Buffer) {
  const pairs = Object.entries(headers).map(([key, value]) =>
    bytesField(5, Buffer.concat([bytesField(1, key), bytesField(2, String(value))])),
  );
  return Buffer.concat([
    numberField(1, 0),
    numberField(2, 0),
    numberField(3, 1),
    numberField(4, method),
    ...pairs,
    bytesField(8, payload),
  ]);
}

function fieldsOf(bytes: Buffer): [number, number | Buffer][] {
  const fields: [number, number | Buffer][] = [];
  let at = 0;
  const next = (): number => {
    const byte = bytes[at++];
    return byte > 127 ? (byte & 127) + 128 * next() : byte;
  };
  while (at < bytes.length) {
    const tag = next();
    const value = next();
    const isBytes = (tag & 7) === 2;
    fields.push([tag >> 3, isBytes ? bytes.subarray(at, at + value) : value]);
    if (isBytes) at += value;
  }
  return fields;
}

export function decodeFrame(bytes: Buffer) {
  const fields = fieldsOf(bytes);
  const pairs = fields
    .filter(([id]) => id === 5)
    .map(([, pair]) => fieldsOf(pair as Buffer).map(([, text]) => String(text)));
  const byId = new Map(fields);
  return { isControl: !byId.get(4), headers: Object.fromEntries(pairs), payload: String(byId.get(8) ?? "") };
}
