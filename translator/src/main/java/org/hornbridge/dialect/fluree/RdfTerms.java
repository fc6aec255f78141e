package org.hornbridge.dialect.fluree;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Longs;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Pattern;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.DialectStorageTable;
import org.hornbridge.program.Term;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** The encoding of RDF terms: a lexical form, and a datatype that tells IRIs from literals. */
final class RdfTerms {
  static final String RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
  static final String XSD = "http://www.w3.org/2001/XMLSchema#";
  static final String FLUREE = "https://ns.flur.ee/db#";

  /**
   * The datatype of an IRI or a blank node. A language-tagged string has its language between two @
   * signs as its datatype.
   */
  static final String IRI = "@id";

  static final String JSON = RDF + "JSON";
  static final String STRING = XSD + "string";

  /** The prefix of stored blank nodes. Any other blank node label is local to its statement. */
  static final String STORED_BLANK_PREFIX = "_:hb-";

  static final DialectStorageTable TABLE =
      new DialectStorageTable(
          "fluree_triples",
          List.of("subject", "predicate", "object", "datatype", "list_index"),
          List.of(List.of(1, 2)));

  private static final Pattern INTEGER_DATATYPES =
      Pattern.compile(
          "(nonNegative|nonPositive|positive|negative)?[iI]nteger|(unsigned)?([lL]ong|[iI]nt|[sS]hort|[bB]yte)");

  /**
   * A subject, predicate or object. A variable has one term for its text and one for its datatype.
   */
  record Value(Term text, Term datatype) {
    static Value of(String text, String datatype, Span span) {
      return new Value(Term.Constant.of(text, span), Term.Constant.of(datatype, span));
    }
  }

  /** A triple or a pattern. {@code index} counts from 1 within a list, and is 0 outside one. */
  record Triple(Value subject, Value predicate, Value object, long index, Span span) {}

  private RdfTerms() {}

  /** The text of a constant, or null for any other term. */
  static @Nullable String constantText(Term term) {
    return term instanceof Term.Constant constant ? String.valueOf(constant.value()) : null;
  }

  /** Encodes a JSON scalar. As in JSON-LD, a number without a fraction is an integer. */
  static Value literal(Object json, @Nullable String datatype, Span span) {
    if (json instanceof BigDecimal number) {
      BigDecimal plain = number.stripTrailingZeros();
      return Value.of(
          plain.toPlainString(),
          requireNonNullElse(datatype, XSD + (plain.scale() <= 0 ? "integer" : "double")),
          span);
    }
    return Value.of(
        json.toString(),
        requireNonNullElse(datatype, json instanceof Boolean ? XSD + "boolean" : STRING),
        span);
  }

  /**
   * Decodes a stored term. An IRI, or a literal without a native type, becomes a compound value so
   * that it never equals a string.
   */
  static Object decode(String text, String datatype) {
    String name = datatype.startsWith(XSD) ? datatype.substring(XSD.length()) : "";
    try {
      if (name.equals("string")) {
        return text;
      } else if (name.equals("boolean")) {
        return requireNonNull(Conversions.convert(text, Type.BOOLEAN));
      } else if (name.equals("double") || name.equals("float")) {
        return requireNonNull(Conversions.convert(text.replace("INF", "Infinity"), Type.DOUBLE));
      } else if (name.equals("decimal") || INTEGER_DATATYPES.matcher(name).matches()) {
        return requireNonNull(
            requireNonNullElse(Longs.tryParse(text), text) instanceof Long whole
                ? whole
                : Conversions.convert(text, Type.DECIMAL));
      }
    } catch (DatalogException e) {
      // An ill-typed literal is still a valid RDF term.
    }
    return new CompoundValue(datatype, List.of(text));
  }
}
