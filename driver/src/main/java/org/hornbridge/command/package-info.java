/**
 * Tells what a statement is, and runs those that are not SQL: programs, their writes, and rule
 * sets.
 *
 * <p>Of ours, it may use algebra, backend, bridge, budget, catalog, check, diagnostic, dialect,
 * engine.memory.store, link, planner, program, provenance, session, translator, value.
 */
@NullMarked
package org.hornbridge.command;

import org.jspecify.annotations.NullMarked;
