/** The front end of JacqOS's .dh: typed relations, rules and invariants. */
@NullMarked
package org.hornbridge.dialect.dh;

import org.jspecify.annotations.NullMarked;
