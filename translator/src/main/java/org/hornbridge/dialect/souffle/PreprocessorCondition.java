package org.hornbridge.dialect.souffle;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.dialect.syntax.SpannedToken;
import org.hornbridge.grammar.SouffleLexer;

/** Evaluates the condition of an #if, by precedence climbing. */
final class PreprocessorCondition {
  private static final List<String> PRECEDENCE_LEVELS =
      List.of("||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %");
  private final Deque<String> tokens = new ArrayDeque<>();
  private final Span span;
  private int depth;

  PreprocessorCondition(MacroExpander macros, List<SpannedToken> line, Span span) {
    this.span = span;
    List<SpannedToken> decided = new ArrayList<>();
    for (int at = 0; at < line.size(); at++) {
      boolean bracketed = at + 3 < line.size() && line.get(at + 1).getText().equals("(");
      if (line.get(at).getText().equals("defined") && at + 1 < line.size()) {
        decided.add(
            new SpannedToken(
                SouffleLexer.NUMBER,
                macros.isDefined(line.get(at + (bracketed ? 2 : 1)).getText()) ? "1" : "0",
                span));
        at += bracketed ? 3 : 1;
      } else {
        decided.add(line.get(at));
      }
    }
    macros.expand(decided).forEach(token -> tokens.add(token.getText()));
  }

  boolean holds() {
    long value = ternary();
    expect(tokens.isEmpty());
    return value != 0;
  }

  private long ternary() {
    long condition = binary(0);
    if (!consume("?")) {
      return condition;
    }
    long first = nested(this::ternary);
    expect(consume(":"));
    long second = nested(this::ternary);
    return condition != 0 ? first : second;
  }

  private long binary(int level) {
    if (level == PRECEDENCE_LEVELS.size()) {
      return unary();
    }
    long left = binary(level + 1);
    while (!tokens.isEmpty()
        && List.of(PRECEDENCE_LEVELS.get(level).split(" ")).contains(tokens.getFirst())) {
      left = apply(tokens.pop(), left, binary(level + 1));
    }
    return left;
  }

  private static long apply(String operator, long a, long b) {
    return switch (operator) {
      case "|" -> a | b;
      case "^" -> a ^ b;
      case "&" -> a & b;
      case "<<" -> a << b;
      case ">>" -> a >> b;
      case "+" -> a + b;
      case "-" -> a - b;
      case "*" -> a * b;
      // Both sides of && are evaluated here, so a guarded division must not fail.
      case "/" -> b == 0 ? 0 : a / b;
      case "%" -> b == 0 ? 0 : a % b;
      case "||" -> a != 0 || b != 0 ? 1 : 0;
      case "&&" -> a != 0 && b != 0 ? 1 : 0;
      case "!=" -> a != b ? 1 : 0;
      default -> operator.contains(a < b ? "<" : a > b ? ">" : "=") ? 1 : 0;
    };
  }

  private long unary() {
    expect(!tokens.isEmpty());
    String token = tokens.pop();
    if (token.equals("(")) {
      long value = nested(this::ternary);
      expect(consume(")"));
      return value;
    }
    if (token.matches("[-+!~]")) {
      long value = nested(this::unary);
      return token.equals("-")
          ? -value
          : token.equals("~") ? ~value : token.equals("+") ? value : value == 0 ? 1 : 0;
    }
    expect(token.matches("[A-Za-z_]\\w*|0[0-7]{0,20}u?|[1-9]\\d{0,17}u?|0x\\p{XDigit}{1,15}u?"));
    return Character.isDigit(token.charAt(0)) ? Long.decode(token.replace("u", "")) : 0;
  }

  private long nested(LongSupplier part) {
    if (++depth > ParserSupport.MAX_NESTING / 4) {
      throw ParserSupport.tooDeep(span);
    }
    long value = part.getAsLong();
    depth--;
    return value;
  }

  private boolean consume(String token) {
    return token.equals(tokens.peek()) && tokens.remove(token);
  }

  private void expect(boolean holds) {
    if (!holds) {
      throw new DatalogException(
          ErrorKind.SYNTAX, span, "this condition is not an integer expression", null);
    }
  }
}
