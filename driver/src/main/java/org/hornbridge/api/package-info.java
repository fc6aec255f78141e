/**
 * What applications may use of a connection beyond JDBC.
 *
 * <p>Of ours, it may use nothing.
 */
@NullMarked
package org.hornbridge.api;

import org.jspecify.annotations.NullMarked;
