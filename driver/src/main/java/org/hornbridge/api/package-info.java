/** What applications may use of a connection beyond JDBC. It depends on nothing else of ours. */
@NullMarked
package org.hornbridge.api;

import org.jspecify.annotations.NullMarked;
