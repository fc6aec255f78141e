package org.hornbridge.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.Query;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** Checks and types a query's sort keys, limit and offset. */
final class CheckOrderAndLimit {
  private CheckOrderAndLimit() {}

  static CheckedProgram.TypedQuery check(
      Query query, CheckedProgram.Definition relation, ParameterTypes parameters) {
    List<String> names = relation.predicate().columns();
    Map<String, TypedTerm> columns = new HashMap<>();
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      columns.put(
          name, new TypedTerm(new TypedExpression.Slot(i, relation.types().get(i)), () -> name));
    }
    TermTyper terms = new TermTyper(columns, parameters);
    List<CheckedProgram.SortKey> order = new ArrayList<>();
    for (Query.Ordering ordering : query.order()) {
      for (Term.Variable variable : ordering.key().variables().toList()) {
        if (!columns.containsKey(variable.name())) {
          throw new DatalogException(
              ErrorKind.UNBOUND_VARIABLE,
              variable.span(),
              "cannot order by " + variable.name() + ", which is not a column of the result",
              "The columns are " + String.join(", ", names) + ".");
        }
      }
      order.add(
          new CheckedProgram.SortKey(
              terms.type(ordering.key()).expression(), ordering.descending()));
    }
    return new CheckedProgram.TypedQuery(
        query.name(),
        relation.predicate(),
        order,
        typeRowCount(query.limit(), terms, parameters),
        typeRowCount(query.offset(), terms, parameters));
  }

  private static @Nullable TypedExpression typeRowCount(
      @Nullable Term term, TermTyper terms, ParameterTypes parameters) {
    if (term == null) {
      return null;
    }
    TypedTerm count = terms.type(term);
    parameters.expect(count.expression(), Type.BIGINT);
    if (!Types.isSubtype(count.type(), Type.BIGINT)) {
      throw TermTyper.clash("a number of rows cannot be " + count.describe(), term.span());
    }
    return count.expression();
  }
}
