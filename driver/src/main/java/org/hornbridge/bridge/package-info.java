/**
 * SQL that names a rule view or embeds a program. Calcite plans it: what each view must give, and
 * which recursions to take over. The backend computes the rest, so that it means what it always
 * does.
 */
@NullMarked
package org.hornbridge.bridge;

import org.jspecify.annotations.NullMarked;
