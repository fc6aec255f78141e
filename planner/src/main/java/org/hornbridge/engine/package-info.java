/**
 * What the engines have in common. An engine sees algebra, never rules.
 *
 * <p>Of ours, it may use algebra, backend, budget, catalog, diagnostic, function, sql, value.
 */
@NullMarked
package org.hornbridge.engine;

import org.jspecify.annotations.NullMarked;
