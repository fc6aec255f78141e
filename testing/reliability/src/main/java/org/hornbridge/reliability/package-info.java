/**
 * Programs that try to break Hornbridge from outside, through JDBC and the file loader. Nothing
 * depends on them.
 */
@org.jspecify.annotations.NullMarked
package org.hornbridge.reliability;
