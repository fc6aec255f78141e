package org.hornbridge.dialect.racket;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.Sexp;
import org.hornbridge.dialect.syntax.SexpParser;
import org.hornbridge.program.ConstantEvaluator;
import org.hornbridge.program.Term;
import org.hornbridge.value.Values;

/**
 * Reads the statements of {@code #lang datalog/sexp}, which is also the theory's storage format.
 */
final class SexpStatementReader {
  static final String WRITE_THEORY = "write-theory";
  private boolean isPiDefined;

  private SexpStatementReader() {}

  static List<RacketStatement> read(Span text) {
    SexpStatementReader reader = new SexpStatementReader();
    List<RacketStatement> statements = new ArrayList<>();
    SexpParser parser = new SexpParser(text);
    for (Sexp form = parser.next(); form != null; form = parser.next()) {
      CancellationCheck.poll();
      reader.add(form, statements);
    }
    return statements;
  }

  /** Parses and validates a row of the theory's table, since SQL could have changed it. */
  static RacketStatement.Clause parseStored(String text) {
    Span span = new SourceText("the theory", text).span(0, text.length());
    List<RacketStatement> statements = read(span);
    if (statements.size() == 1
        && statements.get(0) instanceof RacketStatement.Clause clause
        && clause.asserts()) {
      return clause;
    }
    throw new DatalogException(
        ErrorKind.SYNTAX, span, "this stored clause is not one assertion", null);
  }

  private void add(Sexp form, List<RacketStatement> statements) {
    String operator = form instanceof Sexp.Group group ? group.operator() : "";
    List<Sexp> operands = form instanceof Sexp.Group group ? group.operands() : List.of();
    if (operator.equals("require")) {
      operands.forEach(
          module -> {
            ExternalFunctions.checkModule(module.span());
            isPiDefined |= module.span().text().matches("racket(/math)?");
          });
    } else if (operator.equals(WRITE_THEORY) && operands.isEmpty()) {
      statements.add(new RacketStatement.WriteTheory(form.span()));
    } else if (operator.equals("?") && operands.size() == 1) {
      statements.add(new RacketStatement.Question(goal(operands.get(0)), form.span()));
    } else if ((operator.equals("!") || operator.equals("~")) && operands.size() == 1) {
      List<Sexp> parts =
          operands.get(0) instanceof Sexp.Group rule
                  && rule.items().size() > 1
                  && isTurnstile(rule.items().get(0))
              ? rule.operands()
              : operands;
      List<RacketLiteral> goals = parts.stream().map(this::goal).toList();
      statements.add(
          new RacketStatement.Clause(
              operator.equals("!"), goals.get(0), goals.subList(1, goals.size()), form.span()));
    } else {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          form.span(),
          "syntax error: this is not a statement",
          "Write (! clause), (~ clause), (? question) or (require module).");
    }
  }

  private RacketLiteral goal(Sexp form) {
    if (form instanceof Sexp.Word word) {
      return new RacketLiteral(word.text(), List.of(), null, form.span());
    }
    if (!(form instanceof Sexp.Group group)
        || group.items().isEmpty()
        || isTurnstile(group.items().get(0))) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          form.span(),
          "syntax error: this is not a literal",
          "Write (table term ...), or (function term ... :- term ...).");
    }
    Sexp first = group.items().get(0);
    String name =
        first instanceof Sexp.Word word ? word.text() : RacketValues.symbolName(value(first));
    if (name == null) {
      throw new DatalogException(
          ErrorKind.SYNTAX, first.span(), "a table or a function is named by a symbol", null);
    }
    List<Sexp> rest = group.operands();
    int turnstile = Iterables.indexOf(rest, SexpStatementReader::isTurnstile);
    return turnstile < 0
        ? new RacketLiteral(name, terms(rest), null, form.span())
        : new RacketLiteral(
            name,
            terms(rest.subList(0, turnstile)),
            terms(rest.subList(turnstile + 1, rest.size())),
            form.span());
  }

  private static boolean isTurnstile(Sexp form) {
    return form instanceof Sexp.Word word && !word.escaped() && word.text().equals(":-");
  }

  private List<Term> terms(List<Sexp> forms) {
    return forms.stream()
        .<Term>map(
            form ->
                isVariable(form)
                    ? new Term.Variable(((Sexp.Word) form).text(), form.span())
                    : RacketValues.constant(value(form), form.span()))
        .toList();
  }

  private static boolean isVariable(Sexp form) {
    return form instanceof Sexp.Word word
        && !word.text().isEmpty()
        && Character.isUpperCase(word.text().codePointAt(0));
  }

  /** Evaluates an expression of constants and known functions. */
  private Object value(Sexp form) {
    if (isVariable(form)) {
      throw new DatalogException(
          ErrorKind.UNBOUND_VARIABLE,
          form.span(),
          "a variable cannot stand inside a Racket expression",
          "Call the function as (f X :- Y).");
    }
    if (!(form instanceof Sexp.Group call)) {
      return isPiDefined && form.span().text().equals("pi") ? (Object) Math.PI : datum(form);
    }
    String operator = call.operator();
    if (call.operands().size() == 1 && operator.matches("quote|unsyntax")) {
      return operator.equals("quote")
          ? datum(call.operands().get(0))
          : value(call.operands().get(0));
    }
    if (operator.matches("|λ|lambda|let\\*?|if|cond|define")) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          form.span(),
          "Racket expressions other than calls of known functions are not supported",
          "Register a Java function.");
    }
    List<Term> arguments =
        call.operands().stream()
            .<Term>map(operand -> RacketValues.constant(value(operand), operand.span()))
            .toList();
    return requireNonNull(
        ConstantEvaluator.evaluate(
            new Term.Call(
                ExternalFunctions.resolve(operator, call.items().get(0).span(), Map.of()).get(0),
                arguments,
                form.span())));
  }

  private static Object datum(Sexp form) {
    if (form instanceof Sexp.Text text) {
      return text.value();
    }
    if (form instanceof Sexp.Group list) {
      return Values.list(list.items().stream().map(SexpStatementReader::datum).toList());
    }
    Sexp.Word word = (Sexp.Word) form;
    String text = word.text();
    if (word.escaped() || !(text.startsWith("#") || text.equals("."))) {
      return requireNonNullElse(
          word.escaped() ? null : RacketNumbers.parse(text), RacketValues.symbol(text));
    }
    Object value =
        text.matches("#(t|true|f|false)")
            ? (Object) text.startsWith("#t")
            : text.startsWith("#\\") ? RacketValues.character(text.substring(2)) : null;
    if (value == null) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          form.span(),
          "the datum " + text + " is not supported",
          "Use symbols, strings, numbers, booleans, characters and lists.");
    }
    return value;
  }
}
