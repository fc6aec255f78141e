package org.hornbridge.program;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * The inputs and options that a fixed rule is given.
 *
 * @param inputs the names that the call gives to the first columns of each input
 * @param options the unevaluated term of each option
 */
public record FixedRuleArguments(
    String ruleName,
    List<List<String>> inputs,
    Map<String, Term> options,
    ParseContext context,
    Span span) {
  public void expectInputs(int min, int max) {
    if (inputs.size() < min || inputs.size() > max) {
      throw error(
          span,
          "takes "
              + (min == max ? "" : min + " to ")
              + Plurals.count(max, "input relation")
              + ", but is given "
              + inputs.size());
    }
  }

  public void expectOptions(String... known) {
    options.forEach(
        (name, term) -> {
          if (!List.of(known).contains(name)) {
            throw new DatalogException(
                ErrorKind.BAD_STATEMENT,
                term.span(),
                ruleName + " has no option " + name,
                SpellingSuggestions.suggest(
                    name,
                    List.of(known),
                    known.length == 0
                        ? "It has none."
                        : "It has " + String.join(", ", known) + "."));
          }
        });
  }

  public Term term(String option) {
    Term term = options.get(option);
    if (term == null) {
      throw error(span, "needs the option " + option);
    }
    return term;
  }

  /**
   * The elements of an option that is a list. They may have variables if the list is written out.
   */
  public List<Term> terms(String option) {
    if (term(option) instanceof Term.Call call && call.function().isListConstructor()) {
      return call.arguments();
    }
    return value(option, List.class, null, "a list") instanceof List<?> list
        ? list.stream()
            .<Term>map(value -> new Term.Constant(value, Types.ofDynamic(value), span))
            .toList()
        : List.of();
  }

  public boolean flag(String option, boolean defaultValue) {
    return (Boolean) value(option, Boolean.class, defaultValue, "true or false");
  }

  /** An option without a default is required. */
  public String text(String option, @Nullable String defaultValue) {
    return (String) value(option, String.class, defaultValue, "text");
  }

  public List<String> texts(String option) {
    List<?> list = (List<?>) value(option, List.class, null, "a list of texts");
    if (!list.stream().allMatch(String.class::isInstance)) {
      throw error(term(option).span(), "needs a list of texts for " + option);
    }
    return list.stream().map(String.class::cast).toList();
  }

  public int integer(String option, int min, @Nullable Integer defaultValue) {
    String wanted = "a whole number from " + min;
    double number = ((Number) value(option, Number.class, defaultValue, wanted)).doubleValue();
    if (number < min || number != Math.rint(number)) {
      throw error(term(option).span(), "needs " + wanted + " for " + option);
    }
    return (int) number;
  }

  public double fraction(String option, double defaultValue) {
    double number = ((Number) value(option, Number.class, defaultValue, "a number")).doubleValue();
    if (!(number >= 0 && number <= 1)) {
      throw error(term(option).span(), "needs a number from 0 to 1 for " + option);
    }
    return number;
  }

  /**
   * Binds a term as an argument of the procedure. Its variables name columns of the inputs at the
   * positions {@code sources}.
   */
  public Declaration.Argument bindArgument(Term term, int... sources) {
    Map<String, Declaration.InputColumn> variables = new HashMap<>();
    for (int input : sources) {
      List<String> names = inputs.get(input);
      for (int column = 0; column < names.size(); column++) {
        variables.put(names.get(column), new Declaration.InputColumn(input, column));
      }
    }
    for (Term.Variable variable : term.variables().toList()) {
      if (!variables.containsKey(variable.name())) {
        throw new DatalogException(
            ErrorKind.UNBOUND_VARIABLE,
            variable.span(),
            "the variable "
                + variable.name()
                + " is unbound: no input of "
                + ruleName
                + " names a column so",
            null);
      }
    }
    return new Declaration.Argument(term, variables);
  }

  private Object value(String option, Class<?> kind, @Nullable Object defaultValue, String wanted) {
    Object value =
        defaultValue != null && !options.containsKey(option)
            ? defaultValue
            : ConstantEvaluator.evaluate(term(option));
    if (value == null || !kind.isInstance(value)) {
      throw error(
          term(option).span(),
          "needs " + wanted + " for " + option + ", not " + ValueText.brief(value));
    }
    return value;
  }

  public DatalogException error(Span where, String message) {
    return new DatalogException(ErrorKind.BAD_STATEMENT, where, ruleName + " " + message, null);
  }
}
