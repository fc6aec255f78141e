package org.hornbridge.cli.shell;

import static java.util.Objects.requireNonNullElse;

import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendException;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.command.StatementRouter;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;
import org.jspecify.annotations.Nullable;

/** Completes commands, relations, and the columns of the relations that the statement names. */
record NameCompleter(Session session, RememberedRules rules) implements Completer {
  @Override
  public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    try {
      names(line.line(), line.cursor())
          .forEach(
              name -> candidates.add(new Candidate(name, name, null, null, null, null, false)));
    } catch (SQLException | DatalogException | BackendException e) {
      // A broken view has no columns to offer. Running the statement will say why.
    }
  }

  Set<String> names(String text, int cursor) throws SQLException {
    if (text.startsWith("\\") && !text.contains(" ")) {
      return InputInterpreter.COMMANDS;
    }
    SessionCatalog catalog = session.catalog();
    String atom = openAtom(text, cursor);
    if (atom != null && StatementRouter.isDatalog(text, 0)) {
      return columns(catalog, atom)
          .map(column -> column + ": ")
          .collect(Collectors.toCollection(TreeSet::new));
    }
    Set<String> names = new TreeSet<>(rules.relations());
    for (String table : catalog.tableNames(null)) {
      names.add(Identifier.toSourceText(table));
      if (!StatementRouter.isDatalog(text, 0)
          && text.toLowerCase(Locale.ROOT).contains(table.toLowerCase(Locale.ROOT))) {
        columns(catalog, table).forEach(names::add);
      }
    }
    return names;
  }

  /** The name before the innermost bracket that is still open, or null. */
  private static @Nullable String openAtom(String text, int cursor) {
    for (int at = cursor - 1, depth = 0; at >= 0; at--) {
      depth += text.charAt(at) == ')' ? 1 : text.charAt(at) == '(' ? -1 : 0;
      if (depth < 0) {
        Matcher name = Pattern.compile("\\w+$").matcher(text.substring(Math.max(0, at - 200), at));
        return name.find() ? name.group() : null;
      }
    }
    return null;
  }

  private static Stream<String> columns(SessionCatalog catalog, String relation) {
    return requireNonNullElse(catalog.columnNames(null, Identifier.of(relation)), List.<String>of())
        .stream()
        .map(Identifier::toSourceText);
  }
}
