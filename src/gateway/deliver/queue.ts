export { currentDeliveries, queueDelivery, UNDER_WAY } from '../../storage/ledger/deliveries.js';
