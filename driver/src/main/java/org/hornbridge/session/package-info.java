/**
 * What a connection holds, apart from JDBC's interfaces: its settings, its transactions, its stored
 * rules and what it knows of the tables.
 *
 * <p>Of ours, it may use algebra, api, backend, budget, catalog, diagnostic, dialect, engine,
 * files, function, link, planner, program, translator, value.
 */
@NullMarked
package org.hornbridge.session;

import org.jspecify.annotations.NullMarked;
