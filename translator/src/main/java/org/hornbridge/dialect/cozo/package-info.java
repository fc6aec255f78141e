/** CozoScript. Its values keep their own types, so it compares by identity and lets columns mix. */
@NullMarked
package org.hornbridge.dialect.cozo;

import org.jspecify.annotations.NullMarked;
