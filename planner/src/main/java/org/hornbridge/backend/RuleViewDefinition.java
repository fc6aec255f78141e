package org.hornbridge.backend;

import java.util.List;
import java.util.Set;
import org.hornbridge.algebra.Column;
import org.jspecify.annotations.Nullable;

/**
 * A rule view as a database that hosts it sees it.
 *
 * @param ruleSet the set that defines it
 * @param columns its columns, or null if the set cannot be compiled now
 * @param sources the tables, queries and views of other sets that its rules name, each as it would
 *     stand in a FROM clause
 * @param definers the users who have stored this text, whose rights a grant on the view passes on
 * @param inputs what the driver needs to tell whether the columns and sources still hold
 */
public record RuleViewDefinition(
    TableName name,
    RuleSetText ruleSet,
    @Nullable List<Column> columns,
    List<String> sources,
    Set<String> definers,
    Object inputs) {
  /** A rule set's name within the view's schema, and what it was created from. */
  public record RuleSetText(String name, String dialect, String text) {}
}
