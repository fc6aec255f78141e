package org.hornbridge.program;

import java.util.List;
import org.hornbridge.value.Type;

/**
 * Says what a derived relation is like. A declared relation exists even without rules.
 *
 * @param types the least type of each column; NULL leaves it to the rules
 */
public record Declaration(
    RelationName.Named relation, List<String> columns, List<Type> types, Retention retention) {
  public Declaration {
    columns = List.copyOf(columns);
    types = List.copyOf(types);
  }

  public Declaration named(RelationName.Named name) {
    return new Declaration(name, columns, types, retention);
  }
}
