package org.hornbridge.bridge;

import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.program.RelationName;

/**
 * A reference in an SQL statement to a rule view or an embedded program.
 *
 * @param columns the columns as SQL sees them
 * @param relation the name by which an atom reads the same rows
 */
record RuleReference(
    int first,
    int last,
    String schema,
    String name,
    List<Column> columns,
    RelationName.Named relation,
    boolean needsAlias) {}
