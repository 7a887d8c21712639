// V8's serializer, adapted for channels. Most programs never need it, so `node:v8` is loaded at its first use.
import type * as V8 from 'node:v8';

interface Cloning extends Pick<typeof V8, 'serialize' | 'deserialize'> {
  readonly Serializer: new () => V8.Serializer;
  readonly Deserializer: new (bytes: Buffer) => V8.Deserializer;
}

let cloning: Cloning | undefined;

export function v8Cloning(): Cloning {
  cloning ??= load();
  return cloning;
}

function dataCloneError(message: string): Error {
  return new DOMException(message, 'DataCloneError');
}

function load(): Cloning {
  const { DefaultDeserializer, DefaultSerializer, deserialize, serialize } =
    process.getBuiltinModule('node:v8');

  class Serializer extends DefaultSerializer {
    // Node calls this both with and without `new`.
    readonly _getDataCloneError = dataCloneError;
  }

  const { _readHostObject: readView } = DefaultDeserializer.prototype as unknown as {
    _readHostObject(): ArrayBufferView;
  };

  class Deserializer extends DefaultDeserializer {
    // Node's own method returns a view of the message, whose memory is about to be used again, so this one copies.
    _readHostObject(): ArrayBufferView {
      const view = readView.call(this);
      const memory = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
      if (Buffer.isBuffer(view)) return Buffer.from(memory);
      return new (view.constructor as new (memory: ArrayBufferLike) => ArrayBufferView)(memory);
    }
  }

  return { Serializer, Deserializer, serialize, deserialize };
}
