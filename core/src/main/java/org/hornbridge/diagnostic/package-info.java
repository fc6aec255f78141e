/** Source positions, and the errors and warnings that refer to them. */
@NullMarked
package org.hornbridge.diagnostic;

import org.jspecify.annotations.NullMarked;
