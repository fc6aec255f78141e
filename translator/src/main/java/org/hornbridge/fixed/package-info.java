/**
 * The built-in fixed rules: graph algorithms, ranking and file readers. Any dialect may call them.
 */
@NullMarked
package org.hornbridge.fixed;

import org.jspecify.annotations.NullMarked;
