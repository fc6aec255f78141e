/**
 * The front ends, one package each, and their shared code. Each translates its dialect to the
 * common program model, and only {@code Dialect} is visible to other packages.
 */
@NullMarked
package org.hornbridge.dialect;

import org.jspecify.annotations.NullMarked;
