package org.hornbridge.dialect.souffle;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.files.TextFiles;
import org.hornbridge.function.Procedure;
import org.hornbridge.function.RowExpression;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Reads a JSON array of tuples from a file, or from standard input if there is no file. A tuple or
 * a record is an array or an object, and nil is null.
 */
record JsonFactReader(
    @Nullable Path file, String name, JsonSchema schema, Consumer<String> symbolListener)
    implements Procedure {
  @Override
  public List<Type> resultTypes(List<List<Type>> inputs, List<Type> arguments) {
    return schema.types().stream().map(type -> schema.words().type(type.typeAttribute())).toList();
  }

  @Override
  public void run(
      List<List<List<@Nullable Object>>> inputs, List<RowExpression> arguments, RowSink out) {
    if (!(document() instanceof List<?> tuples)) {
      throw error("the tuples must be in an array");
    }
    for (Object tuple : tuples) {
      CancellationCheck.poll();
      List<Object> row = schema.types().isEmpty() ? List.of(true) : fields(tuple, schema);
      for (int i = 0; i < row.size(); i++) {
        out.put(i, row.get(i));
      }
      out.endRow();
    }
  }

  private @Nullable Object document() {
    try {
      byte[] bytes = file == null ? System.in.readAllBytes() : Files.readAllBytes(file);
      return JsonValue.parse(
          TextFiles.decodeProgram(
              bytes, TextFiles.detectEncoding(new ByteArrayInputStream(bytes))));
    } catch (IOException | DatalogException e) {
      throw error(String.valueOf(e.getMessage()));
    }
  }

  private List<Object> fields(@Nullable Object tree, JsonSchema shape) {
    List<?> parts =
        tree instanceof Map<?, ?> object && object.keySet().equals(Set.copyOf(shape.names()))
            ? shape.names().stream().map(object::get).toList()
            : tree instanceof List<?> array ? array : null;
    if (parts == null || parts.size() != shape.types().size()) {
      throw error(brief(tree) + " does not have the fields " + String.join(", ", shape.names()));
    }
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      values.add(value(parts.get(i), shape.types().get(i)));
    }
    return values;
  }

  private Object value(@Nullable Object tree, TypeSet type) {
    TypeAttribute typeAttribute = type.typeAttribute();
    if (typeAttribute == TypeAttribute.RECORD) {
      return tree == null
          ? Functors.NIL
          : new CompoundValue("", fields(tree, schema.ofRecord(type)));
    }
    if (typeAttribute == TypeAttribute.SYMBOL && tree instanceof String symbol) {
      symbolListener.accept(symbol);
      return symbol;
    }
    // Soufflé writes a large unsigned as the negative number with the same bits.
    if (typeAttribute == TypeAttribute.UNSIGNED
        && tree instanceof Long word
        && word == word.intValue()) {
      return schema.words().integer(word, typeAttribute);
    }
    Object number =
        tree instanceof Number && typeAttribute != TypeAttribute.SYMBOL
            ? schema.words().parseLiteral(tree.toString(), typeAttribute)
            : null;
    if (number == null) {
      throw error(brief(tree) + " is not of the type " + type);
    }
    return number;
  }

  private static String brief(@Nullable Object tree) {
    return ValueText.brief(JsonValue.of(tree));
  }

  private DatalogException error(String cause) {
    return new DatalogException(ErrorKind.BAD_FILE, name + ": " + cause);
  }
}
