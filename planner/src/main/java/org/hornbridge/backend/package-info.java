/**
 * What the planner and the driver need from a database. A backend module implements it.
 *
 * <p>Of ours, it may use algebra, budget, catalog, diagnostic, function, value.
 */
@NullMarked
package org.hornbridge.backend;

import org.jspecify.annotations.NullMarked;
