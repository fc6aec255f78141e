package org.hornbridge.dialect.cozo;

import java.util.Base64;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;

/** Functions on byte arrays. Bits are ordered from the most significant. */
final class BytesBuiltins {
  private BytesBuiltins() {}

  static List<BuiltinFunction> all() {
    return List.of(
        bitwise("bit_and", (a, b) -> a & b),
        bitwise("bit_or", (a, b) -> a | b),
        bitwise("bit_xor", (a, b) -> a ^ b),
        BuiltinFunction.of(
            "bit_not",
            1,
            Type.BINARY,
            arguments -> combine(arguments.bytes(0), arguments.bytes(0), (a, same) -> ~a)),
        BuiltinFunction.of("pack_bits", 1, Type.BINARY, arguments -> pack(arguments.elements(0))),
        BuiltinFunction.of(
            "unpack_bits", 1, Type.listOf(Type.BOOLEAN), arguments -> unpack(arguments.bytes(0))),
        BuiltinFunction.of(
            "encode_base64",
            1,
            Type.TEXT,
            arguments -> Base64.getEncoder().encodeToString(arguments.bytes(0))),
        BuiltinFunction.of("decode_base64", 1, Type.BINARY, BytesBuiltins::decode));
  }

  private static BuiltinFunction bitwise(String name, IntBinaryOperator operator) {
    return BuiltinFunction.of(
        name,
        2,
        Type.BINARY,
        arguments -> {
          if (arguments.bytes(0).length != arguments.bytes(1).length) {
            throw arguments.badArgument("bytes of one length", arguments.all());
          }
          return combine(arguments.bytes(0), arguments.bytes(1), operator);
        });
  }

  private static ByteString combine(byte[] left, byte[] right, IntBinaryOperator operator) {
    byte[] result = new byte[left.length];
    for (int i = 0; i < result.length; i++) {
      result[i] = (byte) operator.applyAsInt(left[i], right[i]);
    }
    return new ByteString(result);
  }

  private static ByteString pack(BuiltinArguments bits) {
    byte[] bytes = new byte[(bits.size() + Byte.SIZE - 1) / Byte.SIZE];
    bits.indexes()
        .filter(bits::bool)
        .forEach(i -> bytes[i / Byte.SIZE] |= (byte) (0x80 >> (i % Byte.SIZE)));
    return new ByteString(bytes);
  }

  private static List<Boolean> unpack(byte[] bytes) {
    Values.checkLength((long) Byte.SIZE * bytes.length);
    return IntStream.range(0, Byte.SIZE * bytes.length)
        .mapToObj(i -> (bytes[i / Byte.SIZE] & (0x80 >> (i % Byte.SIZE))) != 0)
        .toList();
  }

  private static ByteString decode(BuiltinArguments arguments) {
    try {
      return new ByteString(Base64.getDecoder().decode(arguments.text(0)));
    } catch (IllegalArgumentException e) {
      throw arguments.badArgument("text in Base64", arguments.get(0));
    }
  }
}
