/**
 * SQL that names a rule view or embeds a program. Calcite plans it: what each view must give, and
 * which recursions to take over. The backend computes the rest, so that it means what it always
 * does.
 *
 * <p>Of ours, it may use algebra, backend, budget, catalog, diagnostic, function, planner, program,
 * session, translator, value.
 */
@NullMarked
package org.hornbridge.bridge;

import org.jspecify.annotations.NullMarked;
