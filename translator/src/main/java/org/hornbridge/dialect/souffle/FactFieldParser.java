package org.hornbridge.dialect.souffle;

import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hornbridge.value.CompoundValue;
import org.jspecify.annotations.Nullable;

/** Parses one field of a fact file as a value of its declared type. */
record FactFieldParser(Declarations declarations, MachineWords words) {
  private static final Pattern BRANCH = Pattern.compile("\\s*\\$\\s*([\\w?.]+)");
  private static final Pattern QUOTED = Pattern.compile("(?s)\"((?:[^\"\\\\]++|\\\\.)*+)\"");

  /** Returns null unless the whole text is a valid value. */
  @Nullable Object read(String text, TypeSet type, TypeAttribute typeAttribute) {
    if (typeAttribute == TypeAttribute.SYMBOL) {
      return text;
    }
    CharBuffer rest = CharBuffer.wrap(text);
    Object value = parseValue(rest, type, "");
    return rest.hasRemaining() ? null : value;
  }

  private @Nullable Object parseValue(CharBuffer rest, TypeSet type, String terminators) {
    TypeAttribute typeAttribute = type.typeAttribute();
    consume(rest, "");
    if (typeAttribute == TypeAttribute.RECORD) {
      return consume(rest, "nil")
          ? Functors.NIL
          : fields(rest, "", declarations.recordFields(type), "[", "]");
    }
    if (typeAttribute == TypeAttribute.SYMBOL) {
      return symbol(rest, terminators);
    }
    if (typeAttribute != TypeAttribute.BRANCH) {
      MachineWords.ParsedNumber number =
          words.parsePrefix(rest, typeAttribute, typeAttribute != TypeAttribute.NUMBER);
      return number == null ? null : skip(rest, number.length(), number.value());
    }
    Matcher name = BRANCH.matcher(rest);
    String branch = name.lookingAt() ? skip(rest, name.end(), name.group(1)) : "";
    if (!declarations.hasBranch(branch) || !declarations.typeOfBranch(branch).equals(type)) {
      return null;
    }
    List<TypeSet> types = declarations.branchFields(branch);
    return types.isEmpty() && !rest.toString().startsWith("(")
        ? new CompoundValue("$" + branch, List.of())
        : fields(rest, "$" + branch, types, "(", ")");
  }

  private @Nullable CompoundValue fields(
      CharBuffer rest, String tag, List<TypeSet> types, String open, String close) {
    List<Object> values = new ArrayList<>();
    for (TypeSet type : types) {
      Object value =
          consume(rest, values.isEmpty() ? open : ",") ? parseValue(rest, type, "," + close) : null;
      if (value == null) {
        return null;
      }
      values.add(value);
    }
    return (!types.isEmpty() || consume(rest, open)) && consume(rest, close)
        ? new CompoundValue(tag, values)
        : null;
  }

  private static String symbol(CharBuffer rest, String terminators) {
    Matcher quoted = QUOTED.matcher(rest);
    if (quoted.lookingAt()) {
      return skip(rest, quoted.end(), quoted.group(1).replaceAll("(?s)\\\\(.)", "$1"));
    }
    int length = 0;
    while (length < rest.length() && terminators.indexOf(rest.charAt(length)) < 0) {
      length++;
    }
    return skip(rest, length, rest.subSequence(0, length).toString());
  }

  /** Skips white space, and then consumes {@code text} if it comes next. */
  private static boolean consume(CharBuffer rest, String text) {
    while (rest.hasRemaining() && Character.isWhitespace(rest.charAt(0))) {
      rest.get();
    }
    return rest.length() >= text.length()
        && rest.subSequence(0, text.length()).toString().equals(text)
        && skip(rest, text.length(), true);
  }

  private static <T> T skip(CharBuffer rest, int length, T result) {
    rest.position(rest.position() + length);
    return result;
  }
}
