// Keeps the photo or drawing that is being checked through a reload. It is too large for `store.js`.

function request(mode, act) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("planmaker", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onerror = () => resolve(null);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("files", mode);
      const asked = act(transaction.objectStore("files"));
      transaction.oncomplete = () => resolve(asked.result);
      transaction.onabort = () => resolve(null);
    };
  });
}

/** A copy is kept, since the file itself may move or change. */
export async function shelve(key, file) {
  const copy = new File([await file.arrayBuffer()], file.name, { type: file.type });
  await request("readwrite", (files) => files.put(copy, key));
  return copy;
}

export const shelved = (key) => request("readonly", (files) => files.get(key));
