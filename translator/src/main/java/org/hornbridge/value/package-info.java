/**
 * Types, and the immutable Java objects that stand for their values.
 *
 * <p>Of ours, it may use diagnostic.
 */
@NullMarked
package org.hornbridge.value;

import org.jspecify.annotations.NullMarked;
