/**
 * The built-in fixed rules: graph algorithms, ranking and file readers. Any dialect may call them.
 *
 * <p>Of ours, it may use diagnostic, files, function, program, value.
 */
@NullMarked
package org.hornbridge.fixed;

import org.jspecify.annotations.NullMarked;
