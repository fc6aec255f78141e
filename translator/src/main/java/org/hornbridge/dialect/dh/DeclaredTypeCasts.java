package org.hornbridge.dialect.dh;

import java.util.List;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.Casts;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Term;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Casts values to their declared types. A cast to an integer fails rather than rounds. */
final class DeclaredTypeCasts {
  private DeclaredTypeCasts() {}

  /**
   * Casts a term, unless the type is NULL. With {@code convertsText}, text converts to and from any
   * type, as a table of observations requires.
   */
  static Term cast(Type type, Term term, boolean convertsText) {
    return type.isNull() || term instanceof Term.Wildcard
        ? term
        : new Term.Call(
            ScalarFunction.of(
                "a column of type " + type,
                argumentTypes -> resolve(argumentTypes.get(0), type, convertsText)),
            List.of(term),
            term.span());
  }

  private static @Nullable Overload resolve(Type from, Type to, boolean convertsText) {
    TypeKind kind = from.kind();
    if (Types.isSubtype(from, to)
        || (convertsText && to.kind().isText())
        || (kind.isNumber() && to.kind().isNumber() && !to.kind().isInteger())) {
      return Casts.between(from, to);
    }
    if (kind != TypeKind.ANY && !(convertsText && (kind.isText() || kind.isNumber()))) {
      return null;
    }
    return Overload.of(
            "dh_fit",
            List.of(from),
            to,
            arguments -> {
              Object value = Conversions.convert(arguments.get(0), to);
              if (value instanceof Long
                  && Values.compare(
                          Conversions.convert(value, Type.DECIMAL),
                          Conversions.convert(arguments.get(0), Type.DECIMAL))
                      != 0) {
                throw new DatalogException(
                    ErrorKind.BAD_CONVERSION, ValueText.brief(arguments.get(0)) + " is not an int");
              }
              return value;
            })
        .mayFail();
  }
}
