// The layout that routes use for samples: a head of JSON, then floats. Free of the DOM.

/** `take` gives the next so many floats, without copying them.
 * @param {ArrayBuffer} bytes
 * @returns {{head: any, take: (count: number) => Float32Array}} */
export function openBinaryAnswer(bytes) {
  const headSize = new DataView(bytes).getUint32(0, true);
  let offset = 4 + headSize;
  return {
    head: JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, headSize))),
    take(count) {
      const floats = new Float32Array(bytes, offset, count);
      offset += floats.byteLength;
      return floats;
    },
  };
}
