/** Places in program text, and the errors and warnings that point at them. Depends on nothing. */
@NullMarked
package org.hornbridge.diagnostic;

import org.jspecify.annotations.NullMarked;
