/** Stops a statement that is cancelled or passes a limit. Depends on diagnostics alone. */
@NullMarked
package org.hornbridge.budget;

import org.jspecify.annotations.NullMarked;
