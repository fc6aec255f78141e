/** What the engines have in common. An engine sees algebra, never rules. */
@NullMarked
package org.hornbridge.engine;

import org.jspecify.annotations.NullMarked;
