/**
 * What the translator knows of a backend's tables.
 *
 * <p>Of ours, it may use diagnostic, value.
 */
@NullMarked
package org.hornbridge.catalog;

import org.jspecify.annotations.NullMarked;
