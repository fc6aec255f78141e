package org.hornbridge.dialect.racket;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.hornbridge.diagnostic.Checkpoint;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.Form;
import org.hornbridge.dialect.syntax.Forms;
import org.hornbridge.program.Interpreter;
import org.hornbridge.program.Term;
import org.hornbridge.value.Values;

/** Reads the statements of {@code #lang datalog/sexp}, which is also how the theory is stored. */
final class ParenReader {
  static final String WRITE_THEORY = "write-theory";
  private boolean knowsPi;

  private ParenReader() {}

  static List<Statement> read(Span text) {
    ParenReader reader = new ParenReader();
    List<Statement> statements = new ArrayList<>();
    Forms forms = new Forms(text);
    for (Form form = forms.next(); form != null; form = forms.next()) {
      Checkpoint.reach();
      reader.add(form, statements);
    }
    return statements;
  }

  /** A row of the theory's table, which SQL could have changed. */
  static Statement.Clause stored(String text) {
    Span span = new Source("the theory", text).span(0, text.length());
    List<Statement> statements = read(span);
    if (statements.size() == 1
        && statements.get(0) instanceof Statement.Clause clause
        && clause.asserts()) {
      return clause;
    }
    throw new DatalogException(Fault.SYNTAX, span, "this stored clause is not one assertion", null);
  }

  private void add(Form form, List<Statement> statements) {
    String operator = form instanceof Form.Group group ? group.operator() : "";
    List<Form> operands = form instanceof Form.Group group ? group.operands() : List.of();
    if (operator.equals("require")) {
      operands.forEach(
          module -> {
            Externals.require(module.span());
            knowsPi |= module.span().text().matches("racket(/math)?");
          });
    } else if (operator.equals(WRITE_THEORY) && operands.isEmpty()) {
      statements.add(new Statement.WriteTheory(form.span()));
    } else if (operator.equals("?") && operands.size() == 1) {
      statements.add(new Statement.Question(goal(operands.get(0)), form.span()));
    } else if ((operator.equals("!") || operator.equals("~")) && operands.size() == 1) {
      List<Form> parts =
          operands.get(0) instanceof Form.Group rule
                  && rule.items().size() > 1
                  && isTurnstile(rule.items().get(0))
              ? rule.operands()
              : operands;
      List<Goal> goals = parts.stream().map(this::goal).toList();
      statements.add(
          new Statement.Clause(
              operator.equals("!"), goals.get(0), goals.subList(1, goals.size()), form.span()));
    } else {
      throw new DatalogException(
          Fault.SYNTAX,
          form.span(),
          "syntax error: this is not a statement",
          "Write (! clause), (~ clause), (? question) or (require module).");
    }
  }

  private Goal goal(Form form) {
    if (form instanceof Form.Word word) {
      return new Goal(word.text(), List.of(), null, form.span());
    }
    if (!(form instanceof Form.Group group)
        || group.items().isEmpty()
        || isTurnstile(group.items().get(0))) {
      throw new DatalogException(
          Fault.SYNTAX,
          form.span(),
          "syntax error: this is not a literal",
          "Write (table term ...), or (function term ... :- term ...).");
    }
    Form first = group.items().get(0);
    String name = first instanceof Form.Word word ? word.text() : Data.symbolName(value(first));
    if (name == null) {
      throw new DatalogException(
          Fault.SYNTAX, first.span(), "a table or a function is named by a symbol", null);
    }
    List<Form> rest = group.operands();
    int turn = Iterables.indexOf(rest, ParenReader::isTurnstile);
    return turn < 0
        ? new Goal(name, terms(rest), null, form.span())
        : new Goal(
            name,
            terms(rest.subList(0, turn)),
            terms(rest.subList(turn + 1, rest.size())),
            form.span());
  }

  private static boolean isTurnstile(Form form) {
    return form instanceof Form.Word word && !word.escaped() && word.text().equals(":-");
  }

  private List<Term> terms(List<Form> forms) {
    return forms.stream()
        .<Term>map(
            form ->
                isVariable(form)
                    ? new Term.Variable(((Form.Word) form).text(), form.span())
                    : Data.constant(value(form), form.span()))
        .toList();
  }

  private static boolean isVariable(Form form) {
    return form instanceof Form.Word word
        && !word.text().isEmpty()
        && Character.isUpperCase(word.text().codePointAt(0));
  }

  /** Evaluates an expression of constants and known functions. */
  private Object value(Form form) {
    if (isVariable(form)) {
      throw new DatalogException(
          Fault.UNBOUND_VARIABLE,
          form.span(),
          "a variable cannot stand inside a Racket expression",
          "Call the function as (f X :- Y).");
    }
    if (!(form instanceof Form.Group call)) {
      return knowsPi && form.span().text().equals("pi") ? (Object) Math.PI : datum(form);
    }
    String operator = call.operator();
    if (call.operands().size() == 1 && operator.matches("quote|unsyntax")) {
      return operator.equals("quote")
          ? datum(call.operands().get(0))
          : value(call.operands().get(0));
    }
    if (operator.matches("|λ|lambda|let\\*?|if|cond|define")) {
      throw new DatalogException(
          Fault.UNSUPPORTED,
          form.span(),
          "Racket expressions other than calls of known functions are not supported",
          "Register a Java function.");
    }
    List<Term> arguments =
        call.operands().stream()
            .<Term>map(operand -> Data.constant(value(operand), operand.span()))
            .toList();
    return requireNonNull(
        Interpreter.constant(
            new Term.Call(
                Externals.named(operator, call.items().get(0).span(), Map.of()).get(0),
                arguments,
                form.span())));
  }

  private static Object datum(Form form) {
    if (form instanceof Form.Text text) {
      return text.value();
    }
    if (form instanceof Form.Group list) {
      return Values.list(list.items().stream().map(ParenReader::datum).toList());
    }
    Form.Word word = (Form.Word) form;
    String text = word.text();
    if (word.escaped() || !(text.startsWith("#") || text.equals("."))) {
      return requireNonNullElse(word.escaped() ? null : Numbers.parse(text), Data.symbol(text));
    }
    Object value =
        text.matches("#(t|true|f|false)")
            ? (Object) text.startsWith("#t")
            : text.startsWith("#\\") ? Data.character(text.substring(2)) : null;
    if (value == null) {
      throw new DatalogException(
          Fault.UNSUPPORTED,
          form.span(),
          "the datum " + text + " is not supported",
          "Use symbols, strings, numbers, booleans, characters and lists.");
    }
    return value;
  }
}
