package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.h2.api.ErrorCode;
import org.h2.engine.Database;
import org.h2.message.DbException;
import org.hornbridge.backend.TableName;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.ErrorKind;

/**
 * Refuses the statements that would silently lose a rule set without views. Nothing in H2's catalog
 * stands for such a set, so H2 takes its schema for empty, and scripts it only as rows of the
 * store.
 */
final class ViewlessSetGuard {
  private ViewlessSetGuard() {}

  /** {@code sets} are those without views, each by its schema and name. */
  static void check(H2Tokens tokens, Database database, Set<TableName> sets) {
    for (TableName set : sets) {
      if (isRestrictedDrop(tokens, database, set.schema())) {
        throw DbException.get(ErrorCode.CANNOT_DROP_2, set.schema(), "the rule set " + set.table());
      }
      if (isScriptWithoutStore(tokens, database, set.schema())) {
        throw DbException.fromUser(
            ErrorKind.UNSUPPORTED.sqlState(),
            "this script would leave out the rule set "
                + Identifier.toSourceText(set.table())
                + ", which has no view to carry its text. Give the set a view, or script the HORNBRIDGE schema too, with its data");
      }
    }
  }

  private static boolean isRestrictedDrop(H2Tokens tokens, Database database, String schema) {
    H2Tokens.QualifiedName name =
        tokens.is(0, "DROP") && tokens.is(1, "SCHEMA") ? tokens.targetOfDdl() : null;
    return name != null
        && requireNonNull(name.name().table()).matches(schema)
        && (tokens.is(name.end(), "RESTRICT")
            || (database.getSettings().dropRestrict && !tokens.is(name.end(), "CASCADE")));
  }

  private static boolean isScriptWithoutStore(H2Tokens tokens, Database database, String schema) {
    if (!tokens.is(0, "SCRIPT") || tokens.find(1, "TABLE") < tokens.size()) {
      return false;
    }
    int list = tokens.find(1, "SCHEMA");
    Predicate<String> isScripted =
        name ->
            list == tokens.size()
                || IntStream.range(list + 1, tokens.size())
                    .anyMatch(at -> database.equalsIdentifiers(name, tokens.word(at)));
    return isScripted.test(schema)
        && (tokens.find(1, "NODATA") < list
            || !isScripted.test(database.sysIdentifier("HORNBRIDGE")));
  }
}
