// All that only a review shows. It is loaded apart, so that a document does not wait for it.
export { ChangedFiles } from "./changed-files.tsx";
export { ChangesPage } from "./changes-page.tsx";
export { Conversation } from "./conversation.tsx";
export { Finish } from "./finish.tsx";
export { InboxPage } from "./inbox.tsx";
export { ReviewBar } from "./review-bar.tsx";
