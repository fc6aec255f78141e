/**
 * The planner's front door: optimises a plan, explains it, and hands it to an engine.
 *
 * <p>Of ours, it may use algebra, backend, catalog, diagnostic, engine, engine.database,
 * engine.memory, optimise.
 */
@NullMarked
package org.hornbridge.planner;

import org.jspecify.annotations.NullMarked;
