// The help needs every definition, and a handler's imports are slow to load. So the build makes each import in src/cli
// load at its first use. In a topic's file, use what comes from outside src/cli only inside a function.
import type { Command, Topic } from "../command";
import { inspectTopic } from "./inspect";
import { mirrorTopic } from "./mirror";
import { nameTopic } from "./name";
import { publishTopic } from "./publish";
import { releaseTopic } from "./release";
import { reviewTopic } from "./review";
import { roleTopic } from "./role";
import { serveTopic } from "./serve";
import { siteTopic } from "./site";
import { storageTopic } from "./storage";
import { watchTopic } from "./watch";

/** In the order of the help. */
export const TOPICS: Topic[] = [
  publishTopic,
  inspectTopic,
  reviewTopic,
  releaseTopic,
  siteTopic,
  roleTopic,
  nameTopic,
  watchTopic,
  storageTopic,
  serveTopic,
  mirrorTopic,
];

export const COMMANDS: Command[] = TOPICS.flatMap((topic) => topic.commands);
