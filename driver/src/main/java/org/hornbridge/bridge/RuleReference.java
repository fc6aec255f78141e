package org.hornbridge.bridge;

import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.program.RelationName;

/**
 * A place in an SQL statement whose rows come from rules.
 *
 * @param columns as SQL sees them
 * @param relation what an atom names to read the same rows
 */
record RuleReference(
    int first,
    int last,
    String schema,
    String name,
    List<Column> columns,
    RelationName.Named relation,
    boolean needsAlias) {}
