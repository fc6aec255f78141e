/**
 * SQL that names a rule view or embeds a program. Calcite finds what each view must give, and a
 * recursive WITH query is cut into rounds. The backend computes every expression, so that it means
 * what it always does.
 */
@NullMarked
package org.hornbridge.bridge;

import org.jspecify.annotations.NullMarked;
