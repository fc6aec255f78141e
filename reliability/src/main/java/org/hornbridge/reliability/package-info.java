/**
 * Programs that try to break Hornbridge from outside, through JDBC and the file loader. Nothing
 * depends on them.
 *
 * <p>Of ours, it may use cli.load, diagnostic, jdbc.
 */
@org.jspecify.annotations.NullMarked
package org.hornbridge.reliability;
