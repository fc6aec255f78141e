package org.hornbridge.program;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.Spelling;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * The inputs and options that a fixed rule is given.
 *
 * @param inputs the names that the call gives to the first columns of each input
 * @param written the whole term of each option
 */
public record FixedCall(
    String rule,
    List<List<String>> inputs,
    Map<String, Term> written,
    Surroundings surroundings,
    Span span) {
  public void expectInputs(int least, int most) {
    if (inputs.size() < least || inputs.size() > most) {
      throw refusal(
          span,
          "takes "
              + (least == most ? "" : least + " to ")
              + Spelling.count(most, "input relation")
              + ", but is given "
              + inputs.size());
    }
  }

  public void expectOptions(String... known) {
    written.forEach(
        (name, term) -> {
          if (!List.of(known).contains(name)) {
            throw new DatalogException(
                Fault.BAD_STATEMENT,
                term.span(),
                rule + " has no option " + name,
                Spelling.suggest(
                    name,
                    List.of(known),
                    known.length == 0
                        ? "It has none."
                        : "It has " + String.join(", ", known) + "."));
          }
        });
  }

  public Term term(String option) {
    Term term = written.get(option);
    if (term == null) {
      throw refusal(span, "needs the option " + option);
    }
    return term;
  }

  /**
   * The elements of an option that is a list. They may have variables if the list is written out.
   */
  public List<Term> terms(String option) {
    if (term(option) instanceof Term.Call call && call.function().name().matches("list|\\[]")) {
      return call.arguments();
    }
    return value(option, List.class, null, "a list") instanceof List<?> list
        ? list.stream()
            .<Term>map(value -> new Term.Constant(value, Types.ofMixed(value), span))
            .toList()
        : List.of();
  }

  public boolean flag(String option, boolean otherwise) {
    return (Boolean) value(option, Boolean.class, otherwise, "true or false");
  }

  /** An option without a default is required. */
  public String text(String option, @Nullable String otherwise) {
    return (String) value(option, String.class, otherwise, "text");
  }

  public List<String> texts(String option) {
    List<?> list = (List<?>) value(option, List.class, null, "a list of texts");
    if (!list.stream().allMatch(String.class::isInstance)) {
      throw refusal(term(option).span(), "needs a list of texts for " + option);
    }
    return list.stream().map(String.class::cast).toList();
  }

  public int count(String option, int least, @Nullable Integer otherwise) {
    String wanted = "a whole number from " + least;
    double number = ((Number) value(option, Number.class, otherwise, wanted)).doubleValue();
    if (number < least || number != Math.rint(number)) {
      throw refusal(term(option).span(), "needs " + wanted + " for " + option);
    }
    return (int) number;
  }

  public double fraction(String option, double otherwise) {
    double number = ((Number) value(option, Number.class, otherwise, "a number")).doubleValue();
    if (!(number >= 0 && number <= 1)) {
      throw refusal(term(option).span(), "needs a number from 0 to 1 for " + option);
    }
    return number;
  }

  /** A term as a function of one row from each of some inputs, whose columns its variables name. */
  public Function<List<List<@Nullable Object>>, @Nullable Object> over(Term term, int... sources) {
    term.variables()
        .filter(
            variable ->
                IntStream.of(sources)
                    .noneMatch(input -> inputs.get(input).contains(variable.name())))
        .findFirst()
        .ifPresent(
            variable -> {
              throw new DatalogException(
                  Fault.UNBOUND_VARIABLE,
                  variable.span(),
                  "the variable "
                      + variable.name()
                      + " is unbound: no input of "
                      + rule
                      + " names a column so",
                  null);
            });
    return rows -> {
      Map<String, @Nullable Object> variables = new HashMap<>();
      for (int i = 0; i < sources.length; i++) {
        List<String> names = inputs.get(sources[i]);
        for (int column = 0; column < names.size() && column < rows.get(i).size(); column++) {
          variables.put(names.get(column), rows.get(i).get(column));
        }
      }
      return Interpreter.value(term, variables);
    };
  }

  private Object value(String option, Class<?> kind, @Nullable Object otherwise, String wanted) {
    Object value =
        otherwise != null && !written.containsKey(option)
            ? otherwise
            : Interpreter.constant(term(option));
    if (value == null || !kind.isInstance(value)) {
      throw refusal(
          term(option).span(),
          "needs " + wanted + " for " + option + ", not " + ValueText.brief(value));
    }
    return value;
  }

  public DatalogException refusal(Span where, String cause) {
    return new DatalogException(Fault.BAD_STATEMENT, where, rule + " " + cause, null);
  }
}
