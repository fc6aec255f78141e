/**
 * Runs SQL that names a rule view or embeds a program. Calcite finds which rows each view must
 * return, and a recursive CTE is split into an anchor and steps. The backend evaluates every
 * expression, so that SQL keeps its usual meaning.
 */
@NullMarked
package org.hornbridge.bridge;

import org.jspecify.annotations.NullMarked;
