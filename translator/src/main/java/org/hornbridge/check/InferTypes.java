package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;

/** Finds the column types of derived relations, stratum by stratum, and types their clauses. */
final class InferTypes {
  /**
   * Changes to a column's type after which its scale is left open, so that inference terminates.
   * Only a decimal's scale or a list's depth can change this often.
   */
  private static final int CHANGES_BEFORE_WIDENING = 8;

  private final Map<Predicate.Derived, List<ResolvedClause>> clauses;
  private final ParameterTypes parameters;
  private final DefinedRelations definitions;
  private final Diagnostics diagnostics;
  private final Map<Predicate.Derived, List<InferredColumn>> inferred = new HashMap<>();
  private final Map<Predicate.Derived, List<CheckedProgram.TypedInvocation>> calls =
      new HashMap<>();

  /** The type inferred so far for one column, before aggregation. */
  private static final class InferredColumn {
    private Type type;
    private Supplier<String> origin;
    private int changes;

    InferredColumn(Type type, String origin) {
      this.type = type;
      this.origin = () -> origin;
    }
  }

  InferTypes(
      Map<Predicate.Derived, List<ResolvedClause>> clauses,
      DefinedRelations definitions,
      ParameterTypes parameters,
      Diagnostics diagnostics) {
    this.definitions = definitions;
    this.clauses = clauses;
    this.parameters = parameters;
    this.diagnostics = diagnostics;
  }

  /**
   * Widens the stratum's column types to a fixpoint, then types each clause against the final
   * types.
   */
  List<CheckedProgram.Definition> infer(List<Predicate.Derived> stratum) {
    Map<Predicate, List<ResolvedClause>> readers = new HashMap<>();
    Deque<ResolvedClause> pending = new ArrayDeque<>();
    for (Predicate.Derived predicate : stratum) {
      predicate.declaration().invocations().forEach(call -> widenColumns(predicate, call));
      for (ResolvedClause clause : clausesOf(predicate)) {
        pending.add(clause);
        clause
            .atoms()
            .forEach(
                a -> readers.computeIfAbsent(a.predicate(), p -> new ArrayList<>()).add(clause));
      }
    }
    while (!pending.isEmpty()) {
      ResolvedClause clause = pending.remove();
      CancellationCheck.poll();
      try {
        if (widenColumns(clause, new ClauseTyper(this::column, parameters).type(clause))) {
          pending.addAll(readers.getOrDefault(clause.predicate(), List.of()));
        }
      } catch (DatalogException e) {
        // The last pass reports it, if it still holds once all the types are known.
        rethrowUnlessClash(e);
      }
    }
    return stratum.stream().map(this::typeDefinition).toList();
  }

  private CheckedProgram.Definition typeDefinition(Predicate.Derived predicate) {
    List<InferredColumn> columns = columnsOf(predicate);
    List<TypedClause> typed = new ArrayList<>();
    for (ResolvedClause clause : clausesOf(predicate)) {
      CancellationCheck.poll();
      try {
        ClauseTyper typer = new ClauseTyper(this::column, parameters);
        List<TypedTerm> head = typer.type(clause);
        widenColumns(clause, head);
        List<TypedExpression> converted = new ArrayList<>();
        for (int i = 0; i < head.size(); i++) {
          parameters.expect(head.get(i).expression(), columns.get(i).type);
          converted.add(TermTyper.convert(head.get(i).expression(), columns.get(i).type));
        }
        typed.add(new TypedClause(typer.steps(), converted, clause.span()));
      } catch (DatalogException e) {
        rethrowUnlessClash(e);
        diagnostics.add(e, predicate.span());
      }
    }
    return new CheckedProgram.Definition(
        predicate,
        columns.stream().map(column -> column.type).toList(),
        IntStream.range(0, columns.size()).mapToObj(i -> column(predicate, i, i).type()).toList(),
        typed,
        calls.getOrDefault(predicate, List.of()),
        false);
  }

  /** Types a procedure's argument. Its slots are the concatenated columns of all the inputs. */
  private TypedExpression type(Declaration.Argument argument, List<List<Type>> rows) {
    Map<String, TypedTerm> variables = new HashMap<>();
    for (Term.Variable variable : argument.term().variables().toList()) {
      Declaration.InputColumn source = requireNonNull(argument.variables().get(variable.name()));
      List<Type> row = rows.get(source.input());
      if (source.column() >= row.size()) {
        throw new DatalogException(
            ErrorKind.UNBOUND_VARIABLE,
            variable.span(),
            variable.name()
                + " is unbound: its input has only "
                + Plurals.count(row.size(), "column"),
            null);
      }
      int first = rows.stream().limit(source.input()).mapToInt(List::size).sum();
      variables.put(
          variable.name(),
          new TypedTerm(
              new TypedExpression.Slot(first + source.column(), row.get(source.column())),
              variable::name));
    }
    return new TermTyper(variables, parameters).type(argument.term()).expression();
  }

  private void widenColumns(Predicate.Derived predicate, Declaration.Invocation call) {
    try {
      List<Predicate.Derived> inputs = call.inputs().stream().map(definitions::get).toList();
      List<List<Type>> inputTypes =
          inputs.stream()
              .map(
                  input ->
                      IntStream.range(0, input.columns().size())
                          .mapToObj(i -> column(input, i, i).type())
                          .toList())
              .toList();
      List<List<Type>> rows = call.procedure().rowTypes(inputTypes);
      List<TypedExpression> arguments =
          call.arguments().stream().map(argument -> type(argument, rows)).toList();
      calls
          .computeIfAbsent(predicate, none -> new ArrayList<>())
          .add(
              new CheckedProgram.TypedInvocation(call.procedure(), inputs, arguments, call.span()));
      List<Type> types =
          call.procedure()
              .resultTypes(inputTypes, arguments.stream().map(TypedExpression::type).toList());
      if (types.size() != predicate.columns().size()) {
        throw new DatalogException(
            ErrorKind.ARITY,
            "%s gives %s, not %s"
                .formatted(
                    call.procedure().name(),
                    Plurals.count(types.size(), "column"),
                    predicate.columns().size()));
      }
      for (int i = 0; i < types.size(); i++) {
        columnsOf(predicate).set(i, new InferredColumn(types.get(i), call.procedure().name()));
      }
    } catch (DatalogException e) {
      diagnostics.add(e, call.span());
    }
  }

  /** Widens the head's column types to hold a clause's head terms. Returns whether any changed. */
  private boolean widenColumns(ResolvedClause clause, List<TypedTerm> head) {
    Predicate.Derived predicate = clause.predicate();
    List<InferredColumn> columns = columnsOf(predicate);
    List<Type> widened = new ArrayList<>();
    for (int i = 0; i < head.size(); i++) {
      widened.add(widenedType(predicate, i, head.get(i), clause.head().get(i).span()));
    }
    boolean changed = false;
    for (int i = 0; i < head.size(); i++) {
      InferredColumn column = columns.get(i);
      if (!widened.get(i).equals(column.type)) {
        column.origin = column.type.isNull() ? head.get(i).origin() : column.origin;
        column.type = widened.get(i);
        column.changes += clause.atoms().isEmpty() ? 0 : 1;
        changed = true;
      }
    }
    return changed;
  }

  private Type widenedType(Predicate.Derived predicate, int index, TypedTerm given, Span span) {
    InferredColumn column = columnsOf(predicate).get(index);
    Type common =
        predicate.declaration().allowsMixedTypes()
            ? Types.leastSupertype(column.type, given.type())
            : Types.common(column.type, given.type());
    if (common == null) {
      throw TermTyper.clash(
          "column %s of %s is %s (from %s), but here it is %s"
              .formatted(
                  index + 1, predicate.name(), column.type, column.origin.get(), given.describe()),
          span);
    }
    AggregateFunction aggregate = predicate.aggregates().get(index);
    if (aggregate != null && aggregate.resultType(common) == null) {
      throw TermTyper.clash(aggregate.label() + " cannot take " + given.describe(), span);
    }
    if (common.equals(column.type) || column.changes < CHANGES_BEFORE_WIDENING) {
      return common;
    }
    if (column.changes > 4 * CHANGES_BEFORE_WIDENING && common.element().kind() == TypeKind.LIST) {
      throw new DatalogException(
          ErrorKind.TYPE_CLASH,
          span,
          "type clash: each round would nest this list one level deeper",
          "Use append(list, element) to make a list longer.");
    }
    return withOpenScale(common, column.type);
  }

  private static Type withOpenScale(Type type, Type before) {
    if (type.kind() == TypeKind.LIST) {
      return Type.listOf(withOpenScale(type.element(), before.element()));
    }
    return type.kind() == TypeKind.DECIMAL && type.scale() != before.scale() ? Type.DECIMAL : type;
  }

  private TypedTerm column(Predicate predicate, int index, int slot) {
    Supplier<String> name =
        () -> predicate.name() + "." + Identifier.toSourceText(predicate.columns().get(index));
    if (predicate instanceof Predicate.Stored stored) {
      Type type = requireNonNull(stored.table().columns().get(index).type());
      return new TypedTerm(new TypedExpression.Slot(slot, type), name);
    }
    Predicate.Derived derived = (Predicate.Derived) predicate;
    InferredColumn column = columnsOf(derived).get(index);
    AggregateFunction aggregate = derived.aggregates().get(index);
    if (aggregate != null) {
      Type type = requireNonNull(aggregate.resultType(column.type));
      return new TypedTerm(
          new TypedExpression.Slot(slot, type), () -> aggregate.label() + " in " + derived.name());
    }
    Supplier<String> origin = column.origin;
    return new TypedTerm(new TypedExpression.Slot(slot, column.type), origin);
  }

  private static void rethrowUnlessClash(DatalogException e) {
    if (e.kind() != ErrorKind.TYPE_CLASH) {
      throw e;
    }
  }

  private List<InferredColumn> columnsOf(Predicate.Derived predicate) {
    return inferred.computeIfAbsent(
        predicate,
        p ->
            p.declaration().types().stream()
                .map(
                    type ->
                        new InferredColumn(
                            type, type.isNull() ? "null" : "the declaration of " + p.name()))
                .collect(Collectors.toCollection(ArrayList::new)));
  }

  private List<ResolvedClause> clausesOf(Predicate.Derived predicate) {
    return clauses.getOrDefault(predicate, List.of());
  }
}
