// Keeping Streamlit's part of the page in step with the board: the heading shows the story's
// question, and a tab may show a script for the settings.

const AGAIN = 2000; // milliseconds; Streamlit drops what it is told while it reconnects

export class PageLink {
  /** @type {PageData} */
  page = {};
  /** @type {Reply | null} */
  reply = null;
  /** @type {(report: object) => void} */
  send = () => {};
  sent = "";
  timer = 0;

  /** @param {PageData} page @param {(report: object) => void} send */
  hear(page, send) {
    Object.assign(this, { page, send });
    if (this.reply) this.tell(this.reply);
  }

  /** @param {Reply} reply */
  tell(reply) {
    this.reply = reply;
    const { enquiry, story, heard } = this.page;
    const news = JSON.stringify([reply.settings, enquiry]);
    if (enquiry ? news === JSON.stringify(heard) : reply.story === story) return this.close();
    if (news === this.sent) return;
    this.close();
    this.sent = news;
    this.send({ settings: reply.settings, enquiry, at: Date.now() });
    this.timer = setTimeout(() => {
      this.sent = "";
      this.hear(this.page, this.send);
    }, AGAIN);
  }

  close() {
    clearTimeout(this.timer);
    this.sent = "";
  }
}
