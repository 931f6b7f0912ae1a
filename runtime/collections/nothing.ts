/** An empty list that all share, and so none may add to. */
export const nothing: never[] = [];
