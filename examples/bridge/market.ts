// The made-up trades, which the feed sends and the check expects. All of a trade follows from its id.
const TOPICS = Array.from({ length: 97 }, (_, i) => `trade.S${String(i).padStart(2, '0')}`);

export const topicOf = (id: number) => TOPICS[id % TOPICS.length];

export const tradeOf = (id: number) => ({ id, cents: 10_000 + (id % 997), shares: 1 + (id % 10) });
