/** The planner's entry point. It optimises a plan, explains it, and hands it to an engine. */
@NullMarked
package org.hornbridge.planner;

import org.jspecify.annotations.NullMarked;
