package org.hornbridge.program;

import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** An untyped expression: a variable, a wildcard, a constant, a parameter or a function call. */
public sealed interface Term {
  Span span();

  /** Every use of a variable in the term. Uses of one variable share a name but not a span. */
  default Stream<Variable> variables() {
    return Stream.empty();
  }

  /** A named variable. */
  record Variable(String name, Span span) implements Term {
    @Override
    public Stream<Variable> variables() {
      return Stream.of(this);
    }

    /**
     * Whether the name starts with an underscore, which marks a variable that is not shown or meant
     * to be used again.
     */
    public boolean isHidden() {
      return name.startsWith("_");
    }
  }

  /** Matches anything. */
  record Wildcard(Span span) implements Term {}

  /** A value written in the program. */
  record Constant(@Nullable Object value, Type type, Span span) implements Term {
    public static Constant of(@Nullable Object value, Span span) {
      return new Constant(value, Types.of(value), span);
    }
  }

  /** A JDBC parameter, numbered from 0. */
  record Parameter(int index, Span span) implements Term {}

  /** A function or operator applied to arguments. */
  record Call(ScalarFunction function, List<Term> arguments, Span span) implements Term {
    public Call {
      arguments = List.copyOf(arguments);
    }

    @Override
    public Stream<Variable> variables() {
      return arguments.stream().flatMap(Term::variables);
    }
  }
}
